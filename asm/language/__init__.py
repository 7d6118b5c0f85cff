"""The .fis language: text to statements."""
