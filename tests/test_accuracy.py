"""Orders of accuracy of the C-grid core, against exact solutions and an independent solver."""

import functools

import numpy as np
import pytest

from harness import observed_order
from periodic_cases import numpy_solution

SMOOTH_FLOW = dict(
    depth="1 + 0.3 * sin(x) * cos(y) + 0.1 * cos(2 * x)",
    coriolis="1.5 + 0.5 * sin(y)",
    eta="0.1 * cos(x + y) + 0.05 * sin(y)",
    u="0.2 * sin(y) + 0.1 * cos(x - y)",
    v="0.15 * cos(x) + 0.1 * sin(x + y)")
SMOOTH_TIME = 0.5
PERIODIC = """
&run duration = {time}, dt = 0.004 /
&grid x_range = 0, 6.283185307179586, y_range = 0, 6.283185307179586 /
&bathymetry depth = '{depth}' /
&physics gravity = 1, coriolis = '{coriolis}' /
&boundary west = 'periodic', east = 'periodic', south = 'periodic', north = 'periodic' /
&initial eta = '{eta}', u = '{u}', v = '{v}' /
&output every = {time}, precision = 'double' /
""".format(time=SMOOTH_TIME, **SMOOTH_FLOW)


@functools.cache
def fourier_reference(n=64, steps=125):
    """Fourier coefficients of the smooth flow, by the advective form on an unstaggered grid."""
    x, y = np.meshgrid(*2 * [2 * np.pi * np.arange(n) / n])
    given = {name: eval(text, dict(x=x, y=y, sin=np.sin, cos=np.cos))
             for name, text in SMOOTH_FLOW.items()}
    state = numpy_solution(np.array([given[name] for name in ("eta", "u", "v")]), given["depth"],
                           given["coriolis"], steps, SMOOTH_TIME)
    return np.fft.fftfreq(n, 1 / n), np.fft.fft2(state) / n**2


def smooth_flow_error(swm, space, cells):
    run = swm(PERIODIC, f"numerics.space={space}", f"grid.nx={cells}", f"grid.ny={cells}")
    k, coefficients = fourier_reference()
    errors = []
    for modes, (name, x, y) in zip(coefficients,
                                   [("eta", "x", "y"), ("u", "x_u", "y"), ("v", "x", "y_v")]):
        along_x, along_y = (np.exp(1j * np.outer(run.read(axis), k)) for axis in (x, y))
        errors.append(run.read(name)[-1] - (along_y @ modes @ along_x.T).real)
    return np.sqrt(np.mean(np.square(errors)))


@pytest.mark.parametrize("space, least", [("fd2", 1.9), ("fd4", 3.8), ("fd6", 5.6)])
def test_order_on_a_nonlinear_rotating_flow_over_a_varying_bed(swm, space, least):
    order = observed_order(*(smooth_flow_error(swm, space, cells) for cells in (32, 64)))
    print(f"{space}: order {order:.2f}")
    assert order >= least


def channel(eta, along, across, turned):
    """A unit channel with g = H = 1 and f = 3; the formulas are in X along it and Y across."""
    names = dict(X="y", Y="(1 - x)") if turned else dict(X="x", Y="y")
    u, v = (f"-({across})", along) if turned else (along, across)
    fields = f"eta = '{eta}', u = '{u}', v = '{v}'".translate(str.maketrans(names))
    ends = ("south", "north") if turned else ("west", "east")
    return f"""
        &run duration = 1, safety = 0.2 /  &grid x_range = 0, 1, y_range = 0, 1 /
        &bathymetry depth = 1 /  &physics gravity = 1, coriolis = 3, linear = .true. /
        &boundary {ends[0]} = 'periodic', {ends[1]} = 'periodic' /
        &initial {fields} /  &exact {fields} /  &output every = 0 /"""


def kelvin_wave(turned=False):
    wave = "exp(-3 * Y) * cos(2 * pi * (X - t))"
    return channel(wave, wave, "0", turned)


def poincare_wave():
    f, k, m = 3, 2 * np.pi, np.pi
    omega = np.sqrt(f * f + k * k + m * m)
    scale, phase = 1 / (f * f + m * m), f"({k} * X - {omega} * t)"
    return channel(
        f"{scale} * ({k * f} * sin({m} * Y) - {omega * m} * cos({m} * Y)) * cos{phase}",
        f"{scale} * ({omega * f} * sin({m} * Y) - {k * m} * cos({m} * Y)) * cos{phase}",
        f"sin({m} * Y) * sin{phase}", turned=False)


def wave_error(swm, namelist, space, cells):
    run = swm(namelist, f"numerics.space={space}", f"grid.nx={cells}", f"grid.ny={cells}")
    return np.linalg.norm([run.error(field) for field in ("eta", "u", "v")])


@pytest.mark.parametrize("space, turned", [("fd4", False), ("fd4", True), ("fd6", False)])
def test_kelvin_wave_along_a_wall_has_third_order(swm, space, turned):
    errors = [wave_error(swm, kelvin_wave(turned), space, cells) for cells in (32, 64)]
    print(f"{space}: errors {errors}, order {observed_order(*errors):.2f}")
    assert observed_order(*errors) >= 3


def test_poincare_wave_between_walls_has_a_quarter_of_the_second_order_error(swm):
    second, fourth = (wave_error(swm, poincare_wave(), space, 32) for space in ("fd2", "fd4"))
    print(f"fd2 {second:.2e}, fd4 {fourth:.2e}, ratio {fourth / second:.3f}")
    assert second < 0.05 * np.sqrt(1 / 4)  # of the wave, whose v alone has this norm
    assert fourth <= second / 4


def test_zonal_jet_in_a_spherical_channel_stays_steady(swm):
    """u = U cos(lat) balances g eta = -(a Omega U + U^2 / 2) sin(lat)^2."""
    drop = (6371000 * 7.292e-5 * 40 + 40**2 / 2) / 9.81
    fields = f"eta = '-{drop} * sin(lat * pi / 180)^2', u = '40 * cos(lat * pi / 180)', v = 0"
    namelist = f"""
        &run duration = '1 day' /  &bathymetry depth = 3000 /  &output every = 0 /
        &grid geometry = 'lonlat', nx = 8, x_range = 0, 360, y_range = -60, 70 /
        &initial {fields} /  &exact {fields} /"""
    coarse, fine = (swm(namelist, f"grid.ny={rows}").error("eta") for rows in (26, 52))
    assert fine < 1e-4 * drop
    assert observed_order(coarse, fine) >= 2
