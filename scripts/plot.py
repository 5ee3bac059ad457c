"""What `tline plot` runs. cli/plot.c reads the options, and passes them as names and values."""
import sys
import warnings

PACKAGES_MISSING = 3  # the program then tries the next interpreter

if __name__ == "__main__":
    if sys.version_info < (3, 9):
        sys.exit(PACKAGES_MISSING)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            import matplotlib  # noqa: F401
            import netCDF4  # noqa: F401
            import xarray  # noqa: F401
    except ImportError:
        sys.exit(PACKAGES_MISSING)
    from tline_plot.command import main
    sys.exit(main(sys.argv[1:]))
