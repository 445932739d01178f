"""The network and its input. `shared/core/quality/ecg/network/` does the same in TypeScript."""

import base64
from typing import Any

import numpy as np
import torch
from torch import Tensor, nn

from .leads import RATE_HZ, Floats

STRIDE = 4
STEM_TAPS = 16
CHANNELS = 32
DILATIONS = (1, 2, 4, 8, 16, 32, 1, 3, 9, 27, 2, 1)
# A beat, whether it is ventricular, and whether the atria fibrillate.
OUTPUTS = 3
# The target is a Gaussian of this width at each beat.
BUMP_SECONDS = 0.03
# About where the optimiser holds the norm of one output's weights.
TRAINED_NORM = 2
BASELINE_REACH = 40
# A second input keeps only the sharp parts, in which a small beat still shows on a large swing.
SHARP_REACH = 4
GAINS = (2, 6)
HEIGHT_SAMPLES = 2 * RATE_HZ


def remove_baseline(samples: Floats, reach: int = BASELINE_REACH) -> Floats:
    """Subtracts a moving mean, whose window shrinks at the ends."""
    sums = np.concatenate([[0], np.cumsum(samples, dtype=np.float64)])
    at = np.arange(len(samples))
    first, last = np.maximum(0, at - reach), np.minimum(len(samples), at + reach + 1)
    level: Floats = samples - (sums[last] - sums[first]) / (last - first)
    return level


def measure_height(level: Floats) -> float:
    """About the height of a beat: the median, over blocks of two seconds, of the largest magnitude."""
    blocks = level[: len(level) // HEIGHT_SAMPLES * HEIGHT_SAMPLES].reshape(-1, HEIGHT_SAMPLES)
    return float(np.median(np.abs(blocks).max(axis=1))) + 1e-9


def compress(level: Floats, height: float) -> Floats:
    """The two inputs for each sample. Through `asinh`, no jolt outweighs the beats."""
    inputs: Floats = np.arcsinh(np.stack([level, remove_baseline(level, SHARP_REACH)], axis=1) * GAINS / height)
    return inputs


def make_input(samples: Floats) -> Tensor:
    level = remove_baseline(samples)
    return torch.tensor(compress(level, measure_height(level)), dtype=torch.float32)[None]


def encode(values: Tensor) -> str:
    return base64.b64encode(values.detach().contiguous().numpy().astype("<f4").tobytes()).decode()


def decode(text: str) -> Tensor:
    return torch.tensor(np.frombuffer(base64.b64decode(text), dtype="<f4"))


class Layer(nn.Module):
    """A convolution and its batch normalisation. The weights are a matrix, as the optimiser needs."""

    def __init__(self, inputs: int, taps: int, stride: int = 1, dilation: int = 1) -> None:
        super().__init__()
        self.taps, self.stride, self.dilation = taps, stride, dilation
        self.weight = nn.Parameter(torch.randn(CHANNELS, taps * inputs) / (taps * inputs) ** 0.5)
        self.norm = nn.BatchNorm2d(CHANNELS)

    def convolve(self, signal: Tensor) -> Tensor:
        # Two dimensions with the channels last are several times faster on a CPU than one dimension.
        kernel = self.weight.view(CHANNELS, 1, self.taps, -1).permute(0, 3, 1, 2)
        padding = self.taps // 2 * self.dilation
        return nn.functional.conv2d(signal, kernel, None, (1, self.stride), (0, padding), (1, self.dilation))

    def forward(self, signal: Tensor) -> Tensor:
        return torch.relu(self.norm(self.convolve(signal)))

    def load(self, exported: dict[str, Any], signal: Tensor) -> None:
        """Undoes `export`, taking the normalisation's statistics from some of the layer's input."""
        weights = decode(exported["weights"]).view(-1, CHANNELS).T
        gain = weights.norm(dim=1) / TRAINED_NORM
        self.weight.copy_(weights / gain[:, None])
        variance, mean = torch.var_mean(self.convolve(signal), dim=(0, 2, 3))
        self.norm.get_buffer("running_mean").copy_(mean)
        self.norm.get_buffer("running_var").copy_(variance)
        self.norm.weight.copy_(gain * torch.sqrt(variance + self.norm.eps))
        self.norm.bias.copy_(decode(exported["biases"]) + gain * mean)

    def export(self) -> dict[str, int | str]:
        """The weights by tap, input and output, with the normalisation folded in."""
        mean, variance = self.norm.get_buffer("running_mean"), self.norm.get_buffer("running_var")
        gain = self.norm.weight / torch.sqrt(variance + self.norm.eps)
        weights, biases = self.weight.T * gain, self.norm.bias - gain * mean
        return {"dilation": self.dilation, "weights": encode(weights), "biases": encode(biases)}


class BeatNetwork(nn.Module):
    """A strided stem, residual blocks of dilated convolutions, and log odds for each frame."""

    def __init__(self) -> None:
        super().__init__()
        self.stem = Layer(len(GAINS), STEM_TAPS, stride=STRIDE)
        self.blocks = [Layer(CHANNELS, 3, dilation=dilation) for dilation in DILATIONS]
        self.registered = nn.ModuleList(self.blocks)
        self.head = nn.Linear(CHANNELS, OUTPUTS)
        for block in self.blocks:
            nn.init.constant_(block.norm.weight, 0.4)
        nn.init.zeros_(self.head.weight)
        nn.init.constant_(self.head.bias, -2)

    def forward(self, samples: Tensor) -> Tensor:
        frames = -(-samples.shape[1] // STRIDE)
        state = self.stem(samples[:, None].permute(0, 3, 1, 2))[..., :frames].contiguous(
            memory_format=torch.channels_last
        )
        for block in self.blocks:
            state = state + block(state)
        log_odds: Tensor = self.head(state[:, :, 0].transpose(1, 2)).transpose(1, 2)
        return log_odds

    @torch.no_grad()
    def load(self, exported: dict[str, Any], samples: Tensor) -> None:
        self.eval()
        signal = samples[:, None].permute(0, 3, 1, 2)
        self.stem.load(exported["stem"], signal)
        state = self.stem(signal)
        for block, weights in zip(self.blocks, exported["blocks"], strict=True):
            block.load(weights, state)
            state = state + block(state)
        self.head.weight.copy_(decode(exported["head"]["weights"]).view(CHANNELS, OUTPUTS).T)
        self.head.bias.copy_(decode(exported["head"]["biases"]))

    def export(self) -> dict[str, object]:
        return {
            "stem": self.stem.export(),
            "blocks": [block.export() for block in self.blocks],
            "head": {"weights": encode(self.head.weight.T), "biases": encode(self.head.bias)},
        }
