"""What a thing is: materials, sections, frames, and the builders that put them into OpenSees."""
