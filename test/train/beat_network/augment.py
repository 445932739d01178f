"""Turns a lead into an example, as a wearable might have recorded it."""

import numpy as np
from numpy.random import Generator
from scipy.ndimage import uniform_filter1d
from scipy.signal import butter, lfilter

from .leads import RATE_HZ, STORED_HZ, UNKNOWN, Floats, Lead
from .network import BUMP_SECONDS, STRIDE, compress, measure_height, remove_baseline
from .simulate import log_uniform

SAMPLES = 1024
SECONDS = SAMPLES / RATE_HZ
TIMES = np.arange(SAMPLES) / RATE_HZ
FRAME_TIMES = TIMES[::STRIDE]

LOW_PASSES = [butter(3, cutoff_hz, fs=RATE_HZ) for cutoff_hz in (18, 24, 30, 35, 35, 35, 40)]
HIGH_PASSES = [butter(order, hz, "high", fs=RATE_HZ) for order in (1, 2) for hz in (0.5, 1, 2, 4)]
SWINGS = [butter(2, cutoff_hz, fs=RATE_HZ) for cutoff_hz in (0.8, 1.5, 2.5, 4)]
BANDS = [butter(2, band, "band", fs=RATE_HZ) for band in ((0.5, 4), (1, 10), (3, 15), (5, 25), (10, 40), (1, 40))]


def pick[T](random: Generator, choices: list[T]) -> T:
    return choices[random.integers(len(choices))]


def read_at(lead: Lead, times: Floats) -> Floats:
    places = np.clip(times * STORED_HZ, 0, len(lead.samples) - 1.001)
    before = places.astype(int)
    samples: Floats = lead.samples[before] + (places - before) * (lead.samples[before + 1] - lead.samples[before])
    return samples


def filter_both_ways(coefficients: tuple[Floats, Floats], samples: Floats) -> Floats:
    forward = lfilter(*coefficients, samples - samples[0])
    backward: Floats = lfilter(*coefficients, forward[::-1] - forward[-1])[::-1]
    return backward


def draw_envelope(random: Generator) -> Floats:
    """Noise lasts throughout, swells and fades, or comes in a burst."""
    kind = random.random()
    if kind < 0.3:
        return np.ones(SAMPLES)
    if kind < 0.6:
        return np.exp(np.interp(TIMES, np.linspace(0, SECONDS, 10), random.normal(-0.3, 0.7, 10)))
    start, seconds = random.uniform(-1, SECONDS), log_uniform(random, 0.3, 5)
    return np.interp(TIMES, [start - 0.1, start, start + seconds, start + seconds + 0.1], [0, 1.6, 1.6, 0])


def draw_loose_lead(random: Generator) -> Floats:
    """A contact that is made and broken, or a baseline that drifts and is reset. Either can be very regular."""
    turns = TIMES / log_uniform(random, 0.7, 2.5) + random.uniform(0, 0.3) * np.sin(TIMES + random.uniform(0, 6))
    phase: Floats = (turns + random.random()) % 1
    return phase if random.random() < 0.4 else np.sign(phase - random.uniform(0.3, 0.7))


def draw_noise(random: Generator, noises: list[Lead]) -> Floats:
    """Noise for beats of height 1: recorded or coloured, with an electrode's jolts."""
    noise = np.zeros(SAMPLES)
    for _ in range(random.choice([0, 1, 2, 3], p=[0.2, 0.4, 0.3, 0.1])):
        if random.random() < 0.7:
            source, pace = pick(random, noises), random.choice([-1, 1]) * log_uniform(random, 0.7, 1.9)
            part = read_at(source, random.uniform(20, source.seconds - 20) + pace * TIMES)
        else:
            part = lfilter(*pick(random, BANDS), random.normal(size=SAMPLES))
        size = random.choice([-1, 1]) * log_uniform(random, 0.03, 0.5) / remove_baseline(part).std()
        noise += size * (part - part.mean()) * draw_envelope(random)
    if random.random() < 0.15:
        # A body that moves swings the baseline far beyond the beats.
        swings = filter_both_ways(pick(random, SWINGS), random.normal(size=2 * SAMPLES))[SAMPLES // 2 :][:SAMPLES]
        noise += log_uniform(random, 0.4, 4) * swings / swings.std() * uniform_filter1d(draw_envelope(random), 25)
    for _ in range(random.integers(1, 5) if random.random() < 0.25 else 0):
        since = np.maximum(0, TIMES - random.uniform(-0.3, SECONDS))
        rise, fall = log_uniform(random, 0.004, 0.08), log_uniform(random, 0.02, 2)
        noise += random.normal() * log_uniform(random, 0.5, 12) * (1 - np.exp(-since / rise)) * np.exp(-since / fall)
    for _ in range(random.integers(1, 5) if random.random() < 0.15 else 0):
        # A twitch is as brief as a QRS complex, but no T wave follows it, and the beats march on through it.
        lags = (TIMES - random.uniform(0, SECONDS)) / log_uniform(random, 0.005, 0.035)
        noise += random.choice([-1, 1]) * log_uniform(random, 0.4, 2.5) * np.exp(-0.5 * lags**2)
    if random.random() < 0.03:
        noise += log_uniform(random, 0.3, 3) * draw_loose_lead(random)
    return noise + random.normal(0, log_uniform(random, 0.002, 0.06), SAMPLES)


def vary_waves(random: Generator, samples: Floats, beats: Floats, ventricular: Floats) -> Floats:
    """Gives the ventricular beats a gain of their own, raises the waves between beats, and lets the heights vary."""
    gain = np.ones(SAMPLES)
    if len(beats) > 0:
        lags = TIMES[:, None] - beats
        if (ventricular == 1).any() and random.random() < 0.6:
            within = np.clip((0.3 - np.abs(lags[:, ventricular == 1] - 0.14)) / 0.06, 0, 1).max(axis=1)
            gain += (log_uniform(random, 0.4, 8) - 1) * within
        between = np.clip((np.abs(lags).min(axis=1) - 0.06) / 0.06, 0, 1)
        if random.random() < 0.2:
            gain += (log_uniform(random, 1, 5) - 1) * between
        if random.random() < 0.15:
            heights = np.exp(random.normal(0, 0.5, len(beats)))[np.abs(lags).argmin(axis=1)]
            gain *= heights + (1 - heights) * between
    if random.random() < 0.3:
        gain *= np.exp(np.interp(TIMES, np.linspace(0, SECONDS, 6), random.normal(0, 0.4, 6)))
    return samples * gain


def measure_usual_height(level: Floats, beats: Floats) -> float:
    """Noise is sized by the usual beats, so that it does not bury small ones that lie among large ventricular ones."""
    overall = measure_height(level)
    if len(beats) < 3:
        return overall
    around = np.clip((beats[:, None] * RATE_HZ).astype(int) + np.arange(-6, 8), 0, SAMPLES - 1)
    return float(np.clip(np.median(np.abs(level[around]).max(axis=1)), overall / 20, overall))


def make_example(random: Generator, lead: Lead, noises: list[Lead], around: float | None) -> tuple[Floats, Floats]:
    """The network's input, and its three targets for each frame. A target that is UNKNOWN is not trained on."""
    pace = min(log_uniform(random, 0.75, 1.45), lead.seconds / SECONDS)
    latest = max(0, lead.seconds - pace * SECONDS)
    start = random.uniform(0, latest) if around is None else np.clip(around - random.uniform(1, 7) * pace, 0, latest)
    samples = read_at(lead, start + pace * TIMES)
    if len(lead.siblings) > 1 and random.random() < 0.5:
        samples = samples + random.uniform(-1, 1) * read_at(pick(random, lead.siblings), start + pace * TIMES)
    near = slice(*np.searchsorted(lead.beats, [start - 0.2, start + pace * SECONDS + 0.2]))
    beats, ventricular = (lead.beats[near] - start) / pace, lead.ventricular[near]

    samples = vary_waves(random, samples - np.median(samples), beats, ventricular)
    if random.random() < 0.35:
        samples = lfilter(*pick(random, HIGH_PASSES), samples - samples[0])
    # A pause has no height of its own. It is measured against the beats around it, which a simulation draws at 1.
    has_pause = not lead.siblings and np.diff(beats, prepend=0, append=SECONDS).max() > 2
    height = 1 if has_pause else measure_usual_height(remove_baseline(samples), beats[ventricular != 1])
    noise = draw_noise(random, noises) * (0.2 if random.random() < (0.6 if has_pause else 0.2) else 1)
    if random.random() < 0.025:
        # An electrode that is off gives noise alone.
        noise += draw_loose_lead(random) if random.random() < 0.25 else 0
        samples, beats, ventricular, lead = 0 * samples, beats[:0], ventricular[:0], Lead(lead.samples)
    samples = random.choice([-1, 1]) * samples / height + noise
    if random.random() < 0.06:
        samples = np.clip(samples, -random.uniform(0.5, 2), random.uniform(0.5, 2))

    unmarked = [((first - start) / pace, (last - start) / pace) for first, last in lead.unmarked]
    if random.random() < 0.08:
        # A dropout reaches the network as a straight line, and nobody can say what it hid.
        first = random.integers(1, SAMPLES - 100)
        last = first + random.integers(4, 99)
        samples[first:last] = np.linspace(samples[first], samples[last], last - first)
        unmarked.append((first / RATE_HZ - 0.06, last / RATE_HZ + 0.06))
    samples = remove_baseline(filter_both_ways(pick(random, LOW_PASSES), samples))
    # Where a pause fills most of a recording, though, its P waves and its noise are what set the scale.
    scale = (1 if has_pause and random.random() < 0.55 else measure_height(samples)) * np.exp(random.normal(0, 0.45))

    targets = np.full((3, len(FRAME_TIMES)), UNKNOWN)
    targets[0] = 0
    if len(beats) > 0:
        distances = np.abs(FRAME_TIMES[:, None] - beats)
        targets[0] = np.exp(-0.5 * (distances.min(axis=1) / BUMP_SECONDS) ** 2)
        targets[1] = np.where(targets[0] > 0.2, ventricular[distances.argmin(axis=1)], UNKNOWN)
    for since, until in unmarked:
        targets[:2, (since <= FRAME_TIMES) & (until >= FRAME_TIMES)] = UNKNOWN
    changes, labels = np.array(lead.rhythms).T
    targets[2] = labels[np.searchsorted(changes, start + pace * FRAME_TIMES, "right") - 1]
    return compress(samples, scale), targets
