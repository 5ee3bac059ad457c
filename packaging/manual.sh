#!/bin/sh
# manual.sh PROGRAM: print the manual page. Its commands and options are the program's own help.
set -eu
program=$1

cat <<END
.TH TLINE 1 "" "$("$program" --version)"
.SH NAME
tline \\- simulate pulses on dispersive transmission lines
.SH SYNOPSIS
.B tline
.IR COMMAND " [" CASE " | " FILE "] [" OPTION "]..."
.SH DESCRIPTION
A case is a YAML file that describes a line, its source and its load, and states a tolerance.
tline marches it in time, or solves it by FFT, and writes waveforms that meet the tolerance to netCDF.
It also reads TDR traces and S-parameters, locates their interfaces, and fits a case to them.
.SH COMMANDS
END
for command in $("$program" --help | sed -n 's/^  \([a-z]*\) .*/\1/p'); do
    "$program" "$command" --help | sed -E \
        -e '/^Exit status/d' -e 's/\\/\\e/g' -e 's/-/\\-/g' -e "s/^['.]/\\\\\\&&/" \
        -e 's/^Usage: (.*)/.SS \1/' -e 's/^$/.PP/' \
        -e 's/^[A-Z]/.br\n&/' \
        -e 's/^ +(([^ ]+ )*[^ ]+)  +(.*)/.TP\n.B \1\n\\\&\3/' -e 's/^ +.*/.nf\n&\n.fi/'
done
cat <<'END'
.SH EXIT STATUS
0 when done, 1 when the run or the check failed, and 2 for bad input or usage.
.SH ENVIRONMENT
.TP
.B TLINE_PYTHON
The interpreter that draws the plots.
.TP
.B OMP_NUM_THREADS
The default of \-\-threads.
.SH FILES
Under the prefix of the installation, such as /usr:
.TP
.I share/tline/examples
Cases to start from.
.TP
.I share/doc/tline
The whole manual; begin with README.md.
.SH EXAMPLE
.nf
tline run /usr/share/tline/examples/soil\-layers.yaml
tline plot soil\-layers.nc
.fi
END
