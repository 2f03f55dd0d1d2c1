"""How it looks: DataFrames in; tables, figures and the HTML page out."""
