/* tline convert */
#include "cli/data_summary.h"
#include "cli/values.h"

static int execute(const arguments *given, const tl_case *sim)
{
    (void)sim;
    tl_data *data;
    tl_error err;
    tl_status status = read_data(given->operand, given, &data, &err);
    if (status == TL_OK)
        status = deliver_data(given, data, given->output, &err);
    tl_data_free(data);
    return status == TL_OK ? EXIT_DONE : report_failure(status, &err);
}

const command convert_command = {
    .name = "convert",
    .summary = "Read an instrument's file, and write it as plain CSV or Touchstone",
    .operand = MEASUREMENT,
    .options = (const char *const[]){"--output", "--trace", "--json", "--quiet", "--help",
                                     "--version", NULL},
    .own_help =
        (const option_help[]){
            {"--output", "OUT", "a .csv, or for a network a .sNp (default: only describe it)"},
            {0}},
    .epilogue =
        "It reads Touchstone 1 and 2; CSV from Rigol, Tektronix, Keysight and Siglent; Campbell\n"
        "TDR100 waveforms and logger tables; Handi-TRASE exports; plain columns; and tline's "
        "netCDF.\n",
    .execute = execute};
