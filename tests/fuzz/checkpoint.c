/* An input is a list of changes to a real checkpoint: where, and to what. Mostly the digest is then
 * put right, so that the state's reader and the march are reached too. */
#include "tests/fuzz/fuzz.h"

#include "models/digest.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char case_text[] =
    "line: [{length: 0.2, tem: {z_air: 70, dielectric: {eps_inf: 2, eps_static: 3, tau: 1 ns}}},\n"
    "       {branch: {line: [{length: 0.1, ideal: {z0: 50}}], load: {diode: {}}}}]\n"
    "source: {gaussian: {center: 3 ns, width: 1 ns}}\nload: 50\nprobes: {far: end}\n"
    "duration: 8 ns\nsnapshots: {count: 9, points: 3}\ngrid: {time_step: 50 ps}\n";

static tl_status ignore(void *context, const tl_field_block *block, tl_error *err)
{
    (void)context, (void)block, (void)err;
    return TL_OK;
}

static bool stop_at_second_march(void *context, double fraction)
{
    (void)fraction;
    return ++*(int *)context < 2;
}

static void run(const tl_case *sim, const char *save_to, const char *resume_from)
{
    int reports = 0;
    tl_run_options options = {.threads = 1, .sink.fields = ignore, .progress_context = &reports};
    tl_result *result = NULL;
    tl_error err = {""};
    options.progress = resume_from ? NULL : stop_at_second_march;
    tl_status status = tl_checkpoint_open(sim, save_to, resume_from, &options.checkpoint, &err);
    if (status == TL_OK)
        status = tl_run(sim, &options, &result, &err);
    if (status != TL_EACCURACY && status != TL_ECANCELLED)
        expect_clear(status, &err);
    tl_result_free(result);
    tl_checkpoint_free(options.checkpoint);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static tl_case *sim;
    static uint8_t real[1 << 16], changed[sizeof real];
    static size_t real_size;
    tl_error err;
    if (!sim && tl_case_parse(case_text, "fuzz", NULL, &sim, &err) == TL_OK) {
        const char *path = as_file(real, 0, ".chk");
        run(sim, path, NULL);
        FILE *file = fopen(path, "rb");
        real_size = file ? fread(real, 1, sizeof real, file) : 0;
        if (file)
            fclose(file);
    }
    if (real_size < 1000 || real_size == sizeof real)
        abort();
    if (size < 2)
        return 0;
    memcpy(changed, real, real_size);
    const size_t length = data[0] % 4 == 0 ? real_size * data[1] / 256 + 8 : real_size;
    for (size_t k = 2; k + 2 < size; k += 3)
        changed[(data[k] < 64 ? data[k + 1] % 72U : data[k] * 256U + data[k + 1]) % length] =
            data[k + 2];
    const uint64_t digest = tl_digest(TL_EMPTY_DIGEST, changed, length - sizeof digest);
    if (data[0] < 240)
        memcpy(changed + length - sizeof digest, &digest, sizeof digest);
    run(sim, NULL, as_file(changed, length, ".chk"));
    return 0;
}
