"""`python -m sanxl`, for when the `sanxl` command is not on the path."""

from sanxl.cli.main import main

if __name__ == "__main__":
    main(prog_name="sanxl")
