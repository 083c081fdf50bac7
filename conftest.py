import os

os.environ["TWOSTAGE_WORK"] = "off"  # tests, and the kernels that they start, keep no student's work
