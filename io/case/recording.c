/* What to record and how well: `duration`, `tolerance`, `probes`, `samples`, `snapshots`, `grid`.
 */
#include "io/case/parts.h"

#include "models/constants.h"

enum {
    MOST_SAMPLES = 100000000,
    MOST_FRAMES = 10000000,
    MOST_POINTS = 10000000,
    DEFAULT_FRAMES = 200
};

static tl_status read_position(tl_reader *reader, const tl_node *node, size_t branch, tl_probe *out)
{
    const tl_line *line = tl_line_at(&reader->sim->line, branch);
    out->place.branch = branch;
    if (tl_node_is(node, "start"))
        return TL_OK;
    if (tl_node_is(node, "end")) {
        out->position = line->length;
        out->place = tl_line_end(line);
        return TL_OK;
    }
    if (node->text[0] && !tl_node_is_numeric(node))
        return tl_refuse_word(reader, node, "position", node->text,
                              TL_WORDS("start", "end", "a distance"));
    TL_TRY(tl_read_quantity(reader, node, "m", TL_ANY_SIGN, &out->position));
    if (out->position < 0 || out->position > line->length * (1 + TL_PLACE_RESOLUTION))
        return tl_refuse(
            reader, node,
            "the probe at %.12g m is off the line; expected 0 to %.12g m, start or end",
            out->position, line->length);
    out->position = fmin(out->position, line->length);
    out->place = tl_line_locate(line, out->position);
    return TL_OK;
}

static tl_status read_gate(tl_reader *reader, const tl_node *node, tl_probe *out)
{
    if (node->kind != TL_NODE_LIST || node->count != 2)
        return tl_refuse(reader, node, "expected two times, as [FROM, TO]");
    TL_TRY(tl_read_quantity(reader, node->first, "s", TL_NOT_NEGATIVE, &out->gate_from));
    TL_TRY(tl_read_quantity(reader, node->first->next, "s", TL_POSITIVE, &out->gate_to));
    if (out->gate_to <= out->gate_from)
        return tl_refuse(reader, node, "expected [FROM, TO] with FROM before TO");
    if (out->gate_from >= reader->sim->duration)
        return tl_refuse(reader, node, "expected a gate that opens within the duration, %s",
                         tl_format_quantity(reader->sim->duration, "s").text);
    return TL_OK;
}

static tl_status read_probe(tl_reader *reader, const tl_node *node, tl_probe *out)
{
    if (!node->key[0])
        return tl_refuse(reader, node, "expected a name for the probe");
    *out = (tl_probe){.name = tl_arena_text(&reader->sim->arena, node->key), .gate_to = INFINITY};
    if (!out->name)
        return tl_out_of_memory(reader->err);
    if (node->kind != TL_NODE_MAP)
        return read_position(reader, node, 0, out);
    const tl_node *at, *gate = tl_node_find(node, "gate"),
                       *conductor = tl_node_find(node, "conductor");
    TL_TRY(tl_check_keys(reader, node, TL_WORDS("at", "conductor", "branch", "gate")));
    TL_TRY(tl_require_key(reader, node, "at", "start, end or a distance", &at));
    size_t number = 1, branch = 0;
    if (tl_node_find(node, "branch"))
        TL_TRY(tl_find_branch(reader, tl_node_find(node, "branch"), &branch));
    TL_TRY(read_position(reader, at, branch, out));
    if (conductor)
        TL_TRY(tl_read_count(reader, conductor, 1, reader->sim->line.conductors, &number));
    out->place.lane = number - 1;
    return gate ? read_gate(reader, gate, out) : TL_OK;
}

static tl_status read_probes(tl_reader *reader, const tl_node *node)
{
    static const tl_node output = {.key = "output", .text = "end"};
    static const tl_node input = {.key = "input", .text = "start", .next = &output};
    static const tl_node both_ends = {.kind = TL_NODE_MAP, .count = 2, .first = &input};
    tl_case *sim = reader->sim;
    if (!node)
        node = &both_ends;
    if (node->kind != TL_NODE_MAP || node->count == 0)
        return tl_refuse(reader, node, "expected at least one NAME: POSITION");
    sim->probes = TL_NEW(&sim->arena, tl_probe, node->count);
    if (!sim->probes)
        return tl_out_of_memory(reader->err);
    for (const tl_node *entry = node->first; entry; entry = entry->next) {
        TL_TRY(tl_check_not_split(reader, entry));
        TL_TRY(read_probe(reader, entry, &sim->probes[sim->probe_count++]));
    }
    return TL_OK;
}

static tl_status read_tolerance(tl_reader *reader, const tl_node *node)
{
    TL_TRY(tl_read_quantity(reader, node, "", TL_POSITIVE, &reader->sim->tolerance));
    if (reader->sim->tolerance >= 1)
        return tl_refuse(reader, node, "expected a fraction of the peak, below 1, such as 1e-3");
    return TL_OK;
}

static tl_status read_samples(tl_reader *reader, const tl_node *node)
{
    tl_case *sim = reader->sim;
    if (node->kind != TL_NODE_MAP)
        return tl_read_count(reader, node, 2, MOST_SAMPLES, &sim->samples);
    const tl_quantity_spec spec = {"step", "s", TL_POSITIVE, TL_REQUIRED, &sim->sample_step};
    TL_TRY(tl_read_quantities(reader, node, &spec, 1, NULL));
    if (sim->sample_step > sim->duration || sim->duration / sim->sample_step >= MOST_SAMPLES)
        return tl_refuse(reader, node->first,
                         "expected a step that gives 2 to %d samples in the duration, %s",
                         MOST_SAMPLES, tl_format_quantity(sim->duration, "s").text);
    return TL_OK;
}

static tl_status read_snapshots(tl_reader *reader, const tl_node *node)
{
    const tl_node *count = node, *points = tl_node_find(node, "points");
    if (node->kind == TL_NODE_MAP) {
        TL_TRY(tl_check_keys(reader, node, TL_WORDS("count", "points")));
        count = tl_node_find(node, "count");
    }
    reader->sim->asks_for_frames = true;
    if (count)
        TL_TRY(tl_read_count(reader, count, 0, MOST_FRAMES, &reader->sim->frames));
    return points ? tl_read_count(reader, points, 2, MOST_POINTS, &reader->sim->points) : TL_OK;
}

static tl_status read_grid(tl_reader *reader, const tl_node *node)
{
    tl_case *sim = reader->sim;
    TL_TRY(tl_check_keys(reader, node, TL_WORDS("time_step", "scheme")));
    const tl_node *time_step = tl_node_find(node, "time_step");
    const tl_node *scheme = tl_node_find(node, "scheme");
    sim->time_step_line = time_step ? time_step->line : 0;
    sim->step_varies = time_step && tl_node_is(time_step, "varying");
    if (time_step && !sim->step_varies)
        TL_TRY(tl_read_quantity(reader, time_step, "s", TL_POSITIVE, &sim->time_step));
    if (sim->step_varies && !tl_case_step_may_vary(sim))
        return tl_refuse(reader, time_step,
                         "a step can vary only on one conductor, without microstrip dispersion, "
                         "branches or nonlinear parts");
    if (sim->step_varies && scheme && tl_node_is(scheme, "explicit"))
        return tl_refuse(reader, scheme, "expected implicit, since only that step can vary");
    if (!scheme)
        return TL_OK;
    if (!tl_node_is(scheme, "explicit") && !tl_node_is(scheme, "implicit"))
        return tl_refuse_word(reader, scheme, "scheme", scheme->text,
                              TL_WORDS("explicit", "implicit"));
    sim->scheme = tl_node_is(scheme, "explicit") ? TL_SCHEME_EXPLICIT : TL_SCHEME_IMPLICIT;
    return TL_OK;
}

/* Read a key of the case, and then what overrides it. */
static tl_status read_setting(tl_reader *reader, const tl_node *root, const char *key,
                              const char *overriding,
                              tl_status (*read)(tl_reader *, const tl_node *))
{
    const tl_node *given = tl_node_find(root, key);
    if (given)
        TL_TRY(read(reader, given));
    return overriding ? read(reader, &(tl_node){.key = key, .text = overriding}) : TL_OK;
}

tl_status tl_read_demands(tl_reader *reader, const tl_node *root, const tl_overrides *overrides)
{
    const tl_node *duration = tl_node_find(root, "duration");
    if (duration)
        TL_TRY(tl_read_quantity(reader, duration, "s", TL_POSITIVE, &reader->sim->duration));
    reader->sim->tolerance = 1e-3;
    return read_setting(reader, root, "tolerance", overrides->tolerance, read_tolerance);
}

tl_status tl_read_recording(tl_reader *reader, const tl_node *root, const tl_overrides *overrides)
{
    reader->sim->frames = DEFAULT_FRAMES;
    TL_TRY(read_setting(reader, root, "samples", overrides->samples, read_samples));
    TL_TRY(read_setting(reader, root, "snapshots", overrides->snapshots, read_snapshots));
    TL_TRY(read_setting(reader, root, "grid", NULL, read_grid));
    TL_TRY(read_probes(reader, tl_node_find(root, "probes")));
    return tl_case_list_channels(reader->sim) ? TL_OK : tl_out_of_memory(reader->err);
}
