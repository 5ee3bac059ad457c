add_library(tline_solver STATIC
  job.c lagrange.c run.c sweep.c
  analysis/centroid.c analysis/compare.c analysis/figures.c analysis/waves.c
  spectral/bundle.c spectral/cascade.c spectral/exact.c spectral/exact_network.c spectral/fft.c
  spectral/forks.c spectral/link.c spectral/network.c spectral/propagator.c spectral/source.c spectral/survey.c
  spectral/synthesis.c spectral/taper.c
  fdtd/fdtd.c fdtd/refine.c fdtd/size.c fdtd/trials.c
  fdtd/grid/absorber.c fdtd/grid/cells.c fdtd/grid/cone.c fdtd/grid/grid.c
  fdtd/grid/piece.c fdtd/grid/slices.c fdtd/grid/stack.c fdtd/grid/stack_stencil.c
  fdtd/grid/stencil.c
  fdtd/march/coefficients.c fdtd/march/drive.c fdtd/march/history.c fdtd/march/junction.c
  fdtd/march/hub.c fdtd/march/kernel_choice.c fdtd/march/operating_point.c fdtd/march/stretch.c
  fdtd/march/resume.c
  fdtd/march/launch.c fdtd/march/march.c fdtd/march/recorder.c fdtd/march/state.c
  fdtd/march/step.c fdtd/march/pass.c fdtd/march/team.c fdtd/march/wide_junction.c
  fdtd/plan/fitted_line.c fdtd/plan/measure.c fdtd/plan/planner.c fdtd/plan/prediction.c
  fdtd/plan/response.c fdtd/plan/search.c fdtd/plan/watch.c
  fdtd/stiff/chain.c fdtd/stiff/stepper.c fdtd/stiff/stiff.c
  ports/marched.c ports/ports.c ports/sparams.c
  inverse/edges.c inverse/series.c
  inverse/tdr/from_network.c inverse/tdr/from_trace.c inverse/tdr/harmonics.c inverse/tdr/peel.c
  inverse/tdr/soil.c inverse/tdr/tdr.c
  inverse/fit/aliases.c
  inverse/fit/descent.c inverse/fit/fit.c inverse/fit/network_target.c inverse/fit/problem.c
  inverse/fit/search.c inverse/fit/thru.c inverse/fit/trace_model.c inverse/fit/trace_target.c
  inverse/fit/uncertainty.c inverse/fit/verdict.c)
tline_may_include(tline_solver solver models)
target_link_libraries(tline_solver PRIVATE tline_models PkgConfig::GSL OpenMP::OpenMP_C)

tline_add_for_each_isa(tline_solver fdtd/march/kernel.c spectral/bundle_loop.c)
