"""Each code's steps for a calculation sheet. They name and cite values that the engine and the codes work out."""
