/* Static figures of microstrip. u, g and t are the width, the gap and the thickness over the
 * height.
 */
#include "models/microstrip/microstrip.h"

#include "models/constants.h"
#include "models/special/gsl_quiet.h"

#include <gsl/gsl_sf_ellint.h>

/* Hammerstad and Jensen (1980): the impedance [ohm] in air, and the effective permittivity. */
static double air_impedance(double u)
{
    const double shape = 6 + (2 * M_PI - 6) * exp(-pow(30.666 / u, 0.7528));
    return TL_VACUUM_PERMEABILITY * TL_LIGHT_SPEED / (2 * M_PI) *
           log(shape / u + sqrt(1 + 4 / (u * u)));
}

static double thin_permittivity(double u, double eps)
{
    const double a = 1 + log((pow(u, 4) + pow(u / 52, 2)) / (pow(u, 4) + 0.432)) / 49 +
                     log1p(pow(u / 18.1, 3)) / 18.7;
    const double b = 0.564 * pow((eps - 0.9) / (eps + 3), 0.053);
    return (eps + 1) / 2 + (eps - 1) / 2 * pow(1 + 10 / u, -a * b);
}

/* The u of the thin strip that stands for a thick one in air. */
static double widened(const tl_strips *strips)
{
    const double u = strips->width / strips->height, t = strips->thickness / strips->height;
    return t > 0 ? u + t / M_PI * log1p(4 * M_E * pow(tanh(sqrt(6.517 * u)), 2) / t) : u;
}

/* The strips once every metal surface, the ground's too, has receded by a depth [m]. */
static tl_strips receded(const tl_strips *strips, double depth)
{
    return (tl_strips){strips->count,
                       strips->width - 2 * depth,
                       strips->height + 2 * depth,
                       strips->thickness - 2 * depth,
                       strips->gap + 2 * depth,
                       1};
}

static double small_depth(const tl_strips *strips)
{
    const double least = fmin(fmin(strips->width, strips->height), strips->thickness);
    return (strips->count > 1 ? fmin(least, strips->gap) : least) / 200;
}

double tl_getsinger_fp(double z0, double height)
{
    return z0 / (2 * TL_VACUUM_PERMEABILITY * height);
}

double tl_getsinger_g(double z0)
{
    return 0.6 + 0.009 * z0;
}

static double getsinger_rate(double z0, double height)
{
    return 2 * M_PI * tl_getsinger_fp(z0, height) / sqrt(tl_getsinger_g(z0));
}

tl_statics tl_statics_of_figures(double z0, double eps_eff, double eps)
{
    const double in_air = 1 / (TL_LIGHT_SPEED * z0 * sqrt(eps_eff));
    return (tl_statics){.count = 1, .eps = eps, .in_air = {in_air}, .loaded = {eps_eff * in_air}};
}

static double impedance_of(double in_air, double loaded)
{
    return 1 / (TL_LIGHT_SPEED * sqrt(in_air * loaded));
}

double tl_statics_impedance(const tl_statics *statics)
{
    return impedance_of(statics->in_air[0], statics->loaded[0]);
}

tl_statics tl_statics_of_one(const tl_strips *strips)
{
    const double u = strips->width / strips->height, in_air = widened(strips);
    const double loaded = u + (in_air - u) * (1 + 1 / cosh(sqrt(strips->eps - 1))) / 2;
    const double thin = thin_permittivity(loaded, strips->eps);
    const double z0 = air_impedance(loaded) / sqrt(thin);
    tl_statics out = tl_statics_of_figures(
        z0, thin * pow(air_impedance(in_air) / air_impedance(loaded), 2), strips->eps);
    out.even_rate = out.odd_rate = out.single_rate = getsinger_rate(z0, strips->height);
    const double depth = small_depth(strips);
    if (depth > 0) {
        const tl_strips less = receded(strips, depth), more = receded(strips, -depth);
        out.recession[0] = (air_impedance(widened(&less)) - air_impedance(widened(&more))) /
                           (TL_LIGHT_SPEED * 2 * depth);
    }
    return out;
}

static bool recession_by_moments(const tl_strips *strips, double *out)
{
    const double depth = small_depth(strips);
    double inductances[2][TL_MOST_STRIP_ENTRIES];
    for (size_t side = 0; side < 2; side++) {
        const tl_strips moved = receded(strips, side == 0 ? depth : -depth);
        if (!tl_moments_capacitance(&moved, inductances[side]))
            return false;
        tl_invert(inductances[side], strips->count, inductances[side]);
    }
    for (size_t k = 0; k < strips->count * strips->count; k++)
        out[k] =
            (inductances[0][k] - inductances[1][k]) / (TL_LIGHT_SPEED * TL_LIGHT_SPEED * 2 * depth);
    return true;
}

/* Solve the strips and one of them alone, and scale so that the latter has the value single. Strips
 * far apart are then exactly single ones, and the mesh's own error all but cancels. */
static bool calibrated(bool (*solve)(const tl_strips *, double *), const tl_strips *strips,
                       double single, double *out)
{
    tl_strips alone = *strips;
    alone.count = 1;
    double own[TL_MOST_STRIP_ENTRIES];
    if (!solve(&alone, own) || !solve(strips, out))
        return false;
    for (size_t k = 0; k < strips->count * strips->count; k++)
        out[k] *= single / own[0];
    return true;
}

static bool add_recession(const tl_strips *strips, tl_statics *out)
{
    return strips->thickness == 0 ||
           calibrated(recession_by_moments, strips, out->recession[0], out->recession);
}

/* In Kirschning and Jansen's fits for a pair (1984), the even mode disperses as one strip would at
 * P7 times the frequency, and the odd mode at P15 times. Both go to 1 as the gap widens. They vary
 * slowly, and are taken at half of Getsinger's corner; fn is in GHz mm. */
static void scale_rates(const tl_strips *strips, tl_statics *out)
{
    const double u = strips->width / strips->height, g = strips->gap / strips->height;
    const double eps = strips->eps, fn = out->single_rate / (4 * M_PI) * strips->height * 1e-6;
    const double p6 = (0.334 * exp(-3.3 * pow(eps / 15, 3)) + 0.746) * exp(-pow(fn / 18, 0.368));
    const double p7 =
        1 + 4.069 * p6 * pow(g, 0.479) * exp(-1.347 * pow(g, 0.595) - 0.17 * pow(g, 2.5));
    const double p9 = 0.7168 * (1 + 1.076 / (1 + 0.0576 * (eps - 1))) +
                      0.7913 * expm1(-pow(fn / 20, 1.424)) * atan(2.481 * pow(eps / 8, 0.946));
    const double p10 = 0.242 * pow(eps - 1, 0.55);
    const double p11 = 0.6366 * expm1(-0.3401 * fn) * atan(1.263 * pow(u / 3, 1.629));
    const double p12 = p9 + (1 - p9) / (1 + 1.183 * pow(u, 1.376));
    const double p13 = 1.695 * p10 / (0.414 + 1.605 * p10);
    const double p14 = 0.8928 - 0.1072 * expm1(-0.42 * pow(fn / 20, 3.215));
    const double p15 = fabs(1 - 0.8928 * (1 + p11) * p12 * exp(-p13 * pow(g, 1.092)) / p14);
    out->even_rate = out->single_rate / p7;
    out->odd_rate = out->single_rate / fmax(p15, 0.05);
}

bool tl_statics_by_moments(const tl_strips *strips, tl_statics *out)
{
    tl_strips in_air = *strips;
    in_air.eps = 1;
    *out = tl_statics_of_one(strips);
    out->count = strips->count;
    scale_rates(strips, out);
    return calibrated(tl_moments_capacitance, &in_air, out->in_air[0], out->in_air) &&
           calibrated(tl_moments_capacitance, strips, out->loaded[0], out->loaded) &&
           add_recession(strips, out);
}

/* The even and the odd mode's capacitance, from that of one strip alone: a parallel plate and a
 * fringe on either side, of which the inner one is changed by the neighbour. */
static void garg_bahl_modes(const tl_strips *strips, double eps, double single, double *out)
{
    const double u = strips->width / strips->height, g = strips->gap / strips->height;
    const double plate = TL_VACUUM_PERMITTIVITY * eps * u, fringe = (single - plate) / 2;
    const double a = exp(-0.1 * exp(2.33 - 2.53 * u)), k = g / (g + 2 * u);
    const double over_air = TL_VACUUM_PERMITTIVITY *
                            gsl_sf_ellint_Kcomp(sqrt(1 - k * k), GSL_PREC_DOUBLE) /
                            gsl_sf_ellint_Kcomp(k, GSL_PREC_DOUBLE);
    const double through_substrate =
        -TL_VACUUM_PERMITTIVITY * eps / M_PI * log(tanh(M_PI * g / 4)) +
        0.65 * fringe * (0.02 * sqrt(eps) / g + 1 - 1 / (eps * eps));
    out[0] = plate + fringe + fringe / (1 + a / g * tanh(8 * g));
    out[1] = plate + fringe + over_air + through_substrate;
}

bool tl_statics_by_garg_bahl(const tl_strips *strips, tl_statics *out)
{
    double in_air[2], loaded[2];
    *out = tl_statics_of_one(strips);
    tl_quiet_gsl();
    garg_bahl_modes(strips, 1, out->in_air[0], in_air);
    garg_bahl_modes(strips, strips->eps, out->loaded[0], loaded);
    out->count = 2;
    for (size_t k = 0; k < 4; k++) {
        const double sign = k == 0 || k == 3 ? 1 : -1;
        out->in_air[k] = (in_air[0] + sign * in_air[1]) / 2;
        out->loaded[k] = (loaded[0] + sign * loaded[1]) / 2;
    }
    /* They treat the even mode as both strips in parallel, and the odd mode as both in series. */
    out->even_rate = getsinger_rate(impedance_of(in_air[0], loaded[0]) / 2, strips->height);
    out->odd_rate = getsinger_rate(impedance_of(in_air[1], loaded[1]) * 2, strips->height);
    return add_recession(strips, out);
}
