"""Rhythms that the recordings seldom hold, built from their waves and from sums of Gaussians."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator
from scipy.signal.windows import tukey

from .leads import STORED_HZ, UNKNOWN, Floats, Lead

SECONDS = 14
TIMES = np.arange(SECONDS * STORED_HZ) / STORED_HZ
# A wave is drawn on this axis: a complex and its T wave from the R peak, a P wave from its own middle.
LAGS = np.arange(-0.3, 0.8, 1 / STORED_HZ)


@dataclass
class Shape:
    """A QRS complex of height 1, and its T wave as it is at 60 beats a minute."""

    qrs: Floats
    t: Floats


def log_uniform(random: Generator, low: float, high: float) -> float:
    return float(low * (high / low) ** random.random())


def bump(centre: float, width: float, fall: float | None = None) -> Floats:
    """A Gaussian, which may fall at another pace than it rose."""
    wave: Floats = np.exp(-0.5 * ((LAGS - centre) / np.where(centre > LAGS, width, fall or width)) ** 2)
    return wave


def cut_wave(lead: Lead, start: float, end: float, origin: float) -> Floats:
    """The part of a lead between two times, brought to zero at both."""
    times = LAGS + origin
    wave = np.interp(times * STORED_HZ, np.arange(len(lead.samples)), lead.samples)
    base = np.interp(times, [start, end], np.interp([start, end], times, wave))
    return np.where((times > start) & (times < end), wave - base, 0)


def collect_shapes(ludb: list[Lead]) -> list[Shape]:
    """One beat of each lead, cut where the cardiologists marked its waves."""
    shapes = []
    for lead in ludb:
        at = "".join(mark["symbol"] for mark in lead.marks).find("(N)(t)", 3)
        if at < 0:
            continue
        onset, peak, end, t_onset, _, t_end = (mark["time"] for mark in lead.marks[at : at + 6])
        qrs = cut_wave(lead, onset - 0.01, end + 0.01, peak)
        height = np.abs(qrs).max()
        shapes.append(Shape(qrs / height, cut_wave(lead, t_onset - 0.04, t_end + 0.02, peak) / height))
    return shapes


def collect_ventricular_shapes(mitdb: list[Lead], random: Generator) -> list[Shape]:
    """A few ventricular beats from each lead, among those that no other beat crowds."""
    shapes = []
    for lead in mitdb:
        alone = lead.beats[:-1][(lead.ventricular[:-1] == 1) & (np.diff(lead.beats) > 0.7)]
        for time in random.permutation(alone)[:8]:
            wave = cut_wave(lead, time - 0.12, time + 0.5, time)
            wave = wave / np.abs(wave).max()
            late = np.clip((LAGS - 0.08) / 0.08, 0, 1)
            shapes.append(Shape(wave * (1 - late), wave * late))
    return shapes


def draw_shape(random: Generator, *, wide: bool) -> Shape:
    width = random.uniform(0.018, 0.042) if wide else random.uniform(0.006, 0.017)
    qrs = bump(0, width, width * random.uniform(0.7, 1.4))
    for side, depth in ((-1, 0.35), (1, 1.0)):
        lag = side * (0.012 + width * random.uniform(1.2, 2.6))
        qrs = qrs - depth * random.uniform(-0.4, 1) * bump(lag, width * random.uniform(0.6, 1.1))
    height = -random.uniform(0.15, 0.7) if wide and random.random() < 0.8 else random.uniform(-0.3, 0.5)
    t_width = random.uniform(0.045, 0.08) if wide else random.uniform(0.035, 0.07)
    t = height * bump(random.uniform(0.24, 0.38), t_width, t_width * random.uniform(0.6, 1))
    return Shape(qrs / np.abs(qrs).max(), t)


def add_wave(samples: Floats, time: float, wave: Floats, stretch: float = 1) -> None:
    near = slice(*np.searchsorted(TIMES, [time + LAGS[0], time + LAGS[-1]]))
    samples[near] += np.interp((TIMES[near] - time) / stretch, LAGS, wave, 0, 0)


def draw_oscillation(random: Generator, rate_hz: float, scatter: float) -> Floats:
    """The waves of fibrillation, which drift in pace and in size."""
    knots = np.arange(0, SECONDS + 1, 0.25)
    pace, size = (np.exp(np.interp(TIMES, knots, random.normal(0, sd, len(knots)))) for sd in (scatter, 2 * scatter))
    phase = 2 * np.pi * rate_hz * np.cumsum(pace) / STORED_HZ
    waves: Floats = size * (np.sin(phase) + random.uniform(0, 0.3) * np.sin(2 * phase + random.uniform(0, 6)))
    return waves


def draw_sinus_times(random: Generator, cycle: float) -> Floats:
    count = int(2 * SECONDS / cycle) + 4
    breath = np.sin(np.arange(count) * cycle * random.uniform(0.9, 2.2) + random.uniform(0, 6))
    swing = log_uniform(random, 0.005, 0.18) * min(1, cycle) ** 2
    times = np.cumsum(cycle * (1 + swing * breath + random.normal(0, 0.01, count))) - cycle * random.uniform(1, 2)
    return times[times < SECONDS + 1]


@dataclass
class Rhythm:
    """When the atria beat, and when the ventricles do, in the usual way or from a focus of their own."""

    atrial: Floats
    usual: Floats
    ventricular: Floats
    fibrillating: bool = False


def draw_rhythm(random: Generator) -> Rhythm:
    kind = random.choice(
        ["sinus", "fibrillation", "ectopy", "second-degree", "third-degree", "run"],
        p=[0.22, 0.12, 0.28, 0.12, 0.1, 0.16],
    )
    none = np.zeros(0)
    if kind == "fibrillation":
        cycle = 60 / log_uniform(random, 40, 190)
        times = np.cumsum(np.maximum(0.23, cycle * random.lognormal(0, random.uniform(0.13, 0.3), 80))) - 1
        # Where the atria fire from many places, P waves show, and the rhythm is as irregular.
        return Rhythm(times - 0.17 if random.random() < 0.2 else none, times, none, fibrillating=True)
    cycle = 60 / (log_uniform(random, 22, 260) if kind == "sinus" else log_uniform(random, 48, 125))
    times = draw_sinus_times(random, cycle)
    delay = random.uniform(0.11, 0.24) * min(1, cycle / 0.6)
    if kind == "ectopy":
        every = random.integers(2, 6)
        early = np.arange(len(times)) % every == 1 if random.random() < 0.5 else random.random(len(times)) < 1 / every
        lead = early * np.minimum(cycle * random.normal(random.uniform(0.15, 0.5), 0.02, len(times)), cycle - 0.27)
        if random.random() < 0.35:
            # An early atrial beat resets the sinus node, so the pause after it is not a full one.
            times = times - lead - (np.cumsum(lead) - lead) * random.uniform(0.3, 0.9)
            return Rhythm(times - delay, times, none)
        between = cycle > 0.9 and random.random() < 0.3
        return Rhythm(times - delay, times[~early | between], (times - np.maximum(lead, between * cycle / 2))[early])
    if kind == "second-degree":
        step = np.arange(len(times)) % random.integers(2, 5)
        return Rhythm(
            times - delay, (times + step * random.choice([0, 0.05]))[(step > 0) ^ (random.random() < 0.4)], none
        )
    if kind == "third-degree":
        escape = draw_sinus_times(random, 60 / random.uniform(18, 48))
        return Rhythm(times, escape, none) if random.random() < 0.5 else Rhythm(times, none, escape)
    if kind == "run":
        start = random.uniform(-6, 9)
        end = max(0, start) + log_uniform(random, 1, 25)
        run = np.arange(start, end, 60 / random.uniform(110, 260))
        run += random.normal(0, 0.006, len(run))
        others = times[(times < start - 0.35) | (times > end + 0.5)]
        if random.random() < 0.2:
            return Rhythm(others - delay, np.sort(np.concatenate([others, run])), none)
        return Rhythm(others - delay, others, run)
    return Rhythm(times - delay, times, none)


def simulate_lead(random: Generator, shapes: list[Shape], ventricular_shapes: list[Shape]) -> Lead:
    """A clean lead, perhaps with tall T waves, blocked P waves, pacing spikes, a pause or fibrillation."""
    rhythm = draw_rhythm(random)
    paced = random.random() < 0.12
    wide = paced or random.random() < 0.12
    usual = (
        shapes[random.integers(len(shapes))] if not wide and random.random() < 0.7 else draw_shape(random, wide=wide)
    )
    if random.random() < (0.4 if wide else 0.22):
        t_width = log_uniform(random, 0.024, 0.06)
        usual = Shape(
            usual.qrs, log_uniform(random, 0.6, 1.3 if wide else 3.5) * bump(random.uniform(0.24, 0.42), t_width)
        )
    foci = [
        ventricular_shapes[random.integers(len(ventricular_shapes))]
        if random.random() < 0.5
        else draw_shape(random, wide=True)
        for _ in range(random.integers(1, 3))
    ]
    gains = [random.choice([-1, 1]) * log_uniform(random, 0.45, 15 if len(rhythm.usual) > 4 else 3) for _ in foci]

    stop = random.uniform(-4, 11)
    restart = stop + (log_uniform(random, 2.5, 30) if random.random() < 0.23 else 0)
    beats = np.concatenate([rhythm.usual, rhythm.ventricular])
    order = [at for at in np.argsort(beats) if not stop < beats[at] < restart and -1 < beats[at] < SECONDS + 1]
    samples = np.zeros(len(TIMES))
    breath = 1 + random.uniform(0, 0.25) * np.sin(beats * random.uniform(1, 2.5))
    for at, before in zip(order, [None, *order], strict=False):
        focus = at % len(foci) if len(rhythm.ventricular) < len(rhythm.usual) else 0
        shape, gain = (usual, breath[at]) if at < len(rhythm.usual) else (foci[focus], gains[focus] * breath[at])
        cycle = 0.8 if before is None else beats[at] - beats[before]
        add_wave(samples, beats[at], gain * shape.qrs)
        add_wave(samples, beats[at], gain * shape.t, np.clip(cycle, 0.22, 1.3) ** 0.5)

    p_width, notch = random.uniform(0.015, 0.033), random.choice([0, random.uniform(-0.7, 0.5)])
    is_blocked = restart > stop or len(rhythm.atrial) > len(beats)
    p_height = log_uniform(random, 0.08, 0.42) if is_blocked else log_uniform(random, 0.03, 0.9)
    p_wave = random.choice([-1, 1, 1]) * p_height * (bump(0, p_width) + notch * bump(0.045, p_width))
    atria_stop = random.random() < 0.3
    for time in rhythm.atrial:
        if not (atria_stop and stop < time + 0.15 < restart):
            add_wave(samples, time, p_wave)
    if rhythm.fibrillating:
        samples += log_uniform(random, 0.01, 0.1) * draw_oscillation(random, random.uniform(4.5, 8), 0.2)
    if paced:
        # Most spikes are cut out before the network sees them. These are the rest, and some fail to capture.
        spike = random.choice([-1, 1]) * log_uniform(random, 0.1, 3) * bump(0, 0.004)
        fired = rhythm.atrial + 0.1 if random.random() < 0.5 else rhythm.usual - random.uniform(0.04, 0.09)
        for time in np.concatenate([fired, fired - 0.2]) if random.random() < 0.4 else fired:
            add_wave(samples, time, spike)
    if restart - stop > 3 and random.random() < 0.22:
        during = (stop + 0.2 < TIMES) & (restart - 0.2 > TIMES)
        waves = log_uniform(random, 0.1, 0.9) * draw_oscillation(random, random.uniform(4, 7), 0.22)
        samples[during] += waves[during] * tukey(int(during.sum()), 0.05)

    usual_label = UNKNOWN if wide else 0.0
    labels = np.array([usual_label if at < len(rhythm.usual) else 1.0 for at in order])
    rhythms = [(0.0, float(rhythm.fibrillating) if restart == stop or not rhythm.fibrillating else UNKNOWN)]
    return Lead(samples.astype(np.float32), beats[order], labels, rhythms=rhythms)
