"""Linear programming: one exact tableau, and float guides whose proposals it checks."""
