"""Reference tables for print, as plain text, Markdown, LaTeX or a spreadsheet."""
