"""Passive tracers in shallow water and in Boussinesq flow."""

import numpy as np
import pytest

import stratified_cases as cases
from harness import NAMELISTS, observed_order
from stratified_cases import DOUBLE, EDDIES, EXAMPLES, cells

TIDE = NAMELISTS / "dye_in_tide.nml"
SMALL_TIDE = ["grid.nx=68", "grid.ny=36", "run.duration=90000", "output.every=9000", DOUBLE]

STREAM = """
&run duration = 1, dt = 0.002 /
&grid nx = 32, ny = 32, x_range = 0, 1, y_range = 0, 1 /
&boundary west = 'periodic', east = 'periodic', south = 'periodic', north = 'periodic' /
&bathymetry depth = 2 /
&physics gravity = 0.1 /
&initial u = 1, v = -1 /
&tracers names = 'dye', initial = 'sin(2*pi*x) * cos(2*pi*y)' /
&output every = 1, precision = 'double' /
"""

# Water sloshes up and down the shores of a bowl.
BOWL = """
&run duration = 6 /
&grid nx = 40, ny = 40, x_range = -2, 2, y_range = -2, 2 /
&bathymetry depth = '0.1 * (1 - x^2 - y^2)' /
&physics wetting_drying = .true. /
&initial eta = '0.05 * x' /
&tracers names = 'dye', 'one', initial = 'x + y > 0', 1, bounded = .true. /
&output every = 0.5, precision = 'double' /
"""


@pytest.mark.parametrize("options", [
    ["tracers.advection=centred"], ["numerics.space=fd6"], ["boundary.sponge_width=0.4"],
    ["numerics.space=fd2", "physics.linear=.true."]])
def test_uniform_tracer_stays_uniform_in_a_tide(swm, options):
    run = swm(TIDE, *SMALL_TIDE, "tracers.initial=1", "tracers.bounded=.false.", *options)
    assert np.nanmax(abs(run.read("eta"))) > 1
    assert np.nanmax(abs(run.read("dye") - 1)) < 1e-13


@pytest.mark.parametrize("bounded", [".true.", ".false."])
def test_total_is_kept_in_the_global_tide(swm, bounded):
    run = swm(cases.GLOBAL_TIDE, f"tracers.bounded={bounded}")
    totals, dye = cases.totals(run, "dye"), run.read("dye")
    assert np.nanmax(abs(dye[-1] - dye[0])) > 1e-4
    assert abs(totals / totals[0] - 1).max() < 1e-13
    assert np.nanmax(abs(run.read("one") - 1)) < 1e-13


@pytest.mark.parametrize("option", [
    "numerics.space=spectral", "grid.staggering=a", "physics.dispersion=.true."])
def test_other_cores_carry_tracers(swm, option):
    run = swm(STREAM, option, "run.duration=0.1", "bathymetry.depth='0.1 + 0.03*sin(2*pi*(x + y))'",
              "tracers.names='dye','one'", "tracers.initial='x < 0.5',1", "initial.v=0")
    content = (run.read("dye") * (run.read("depth") + run.read("eta"))).sum(axis=(1, 2))
    assert content[-1] == pytest.approx(content[0], rel=1e-13)
    assert abs(run.read("one") - 1).max() < 1e-13


def test_dye_in_a_tide_is_bounded_and_the_same_on_any_ranks(swm):
    options = [*SMALL_TIDE[:2], "run.duration=45000", DOUBLE]
    one, many = (swm(TIDE, *options, ranks=ranks).read("dye") for ranks in (1, 4))
    assert np.array_equal(one, many, equal_nan=True)
    assert np.nanmin(one) >= 0 and np.nanmax(one) <= np.nanmax(one[0])


@pytest.mark.parametrize("advection, order", [("centred", 3.8), ("weno", 4.8)])
def test_order_in_a_uniform_stream(swm, advection, order):
    errors = []
    for count in (32, 64):
        dye = swm(STREAM, f"tracers.advection={advection}", f"grid.nx={count}",
                  f"grid.ny={count}").read("dye")
        errors.append(np.std(dye[-1] - dye[0]))
    assert observed_order(*errors) > order


@pytest.mark.parametrize("time", ["rk4", "leapfrog"])
def test_diffusion_in_shallow_water(swm, time):
    dye = swm(STREAM, "initial.u=0", "initial.v=0", "tracers.diffusivity=0.01",
              "tracers.advection=centred", f"numerics.time={time}").read("dye")
    assert -np.log(cases.amplitude_ratio(dye)) == pytest.approx(0.01 * 8 * np.pi**2, rel=0.01)


def test_inflow_fills_a_channel(swm):
    run = swm("""
        &run duration = 500 /
        &grid nx = 100, x_range = 0, 1000 /
        &bathymetry depth = 10 /
        &boundary west = 'open', east = 'open', u = 1 /
        &initial u = 1 /
        &tracers names = 'salt', initial = 30, inflow = 35, bounded = .true. /
        &output every = 500, precision = 'double' /""")
    salt = run.read("salt")[-1, 0]
    assert salt.mean() - 30 == pytest.approx(2.5, rel=0.005)
    assert salt[:40] == pytest.approx(35, abs=0.01) and salt[60:] == pytest.approx(30, abs=0.01)


def test_tracers_follow_a_moving_shore(swm):
    run = swm(BOWL)
    dye = run.read("dye")
    assert np.any(np.isnan(dye[0]) & ~np.isnan(dye[2]))
    assert np.nanmin(dye) >= 0 and np.nanmax(dye) <= 1
    assert np.nanmax(abs(run.read("one") - 1)) < 1e-13
    assert abs(run.figure(r"^change +dye (\S+)")) < 1e-13


def test_swirl_stays_in_range_and_keeps_the_peak(swm):
    run = swm(EXAMPLES / "swirl.nml", DOUBLE)
    for name in ("bell", "cube"):
        tracer = run.read(name)
        assert tracer.min() >= 0 and tracer.max() <= tracer[0].max()
        assert tracer[-1].sum() == pytest.approx(tracer[0].sum(), rel=1e-13)
    assert run.read("bell")[-1].max() > 0.77  # Durran's with a limiter that also keeps the range


@pytest.mark.parametrize("options", [
    ["tracers.advection=centred"], ["numerics.advection=weno"], ["numerics.space=spectral"]])
def test_tracer_moves_like_unstratified_buoyancy(swm, options):
    shape = "'cos(x) * cos(2*z)'"
    run = swm(EDDIES, "physics.buoyancy_frequency=0", "physics.diffusivity=0.01", *cells(24),
              f"initial.b={shape}", "tracers.names=dye", f"tracers.initial={shape}",
              "tracers.diffusivity=0.01", *options)
    assert abs(run.read("dye") - run.read("b")).max() < 1e-13


@pytest.mark.parametrize("options, words", [
    (["tracers.names='dye','salt'"], "one for each"),
    (["tracers.names='eta'"], "another variable"),
    (["tracers.names='a','A'", "tracers.initial=0,1"], "another variable"),
    (["tracers.names='red dye'"], "cannot name"),
    (["tracers.bounded=.true.", "numerics.time=rk4"], "'rk3'"),
    (["tracers.inflow=1"], "tracers.inflow"),
    (["boundary.south=open", "boundary.north=open", "tracers.inflow=t"], "cannot depend on t"),
    (["physics.wetting_drying=.true."], "tracers.bounded")])
def test_bad_input_is_refused(swm, options, words):
    assert words in swm.refusal(STREAM, *options)
