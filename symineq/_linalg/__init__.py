"""Integer rows, exact linear algebra and limits: the data under everything else."""
