"""Reconstructs a NumPy sinogram through ctypes.  usage: python3 reconstruct.py path/to/libtomolet.so"""

import ctypes
import sys
from ctypes import byref, c_double, c_int32, c_size_t, c_void_p

import numpy as np

library = ctypes.CDLL(sys.argv[1])


class Geometry(ctypes.Structure):
    _fields_ = [
        ("size", c_size_t), ("angles_degrees", c_void_p), ("views", c_size_t), ("bins", c_int32), ("beam", c_int32),
        ("bin_size", c_double), ("center", c_double), ("source_origin", c_double), ("source_detector", c_double),
        ("width", c_int32), ("height", c_int32), ("pixel_size", c_double),
    ]


def check(status: int) -> None:
    if status != 0:
        message = ctypes.create_string_buffer(512)
        library.tomolet_last_error(message, c_size_t(len(message)))
        raise RuntimeError(message.value.decode())


def buffer(array: np.ndarray) -> tuple[c_void_p, c_size_t, c_size_t]:
    """The pointer, length and stride of a contiguous array."""
    return c_void_p(array.ctypes.data), c_size_t(array.size), c_size_t(0)


def reconstruct(sinogram: np.ndarray, degrees: np.ndarray, size: int) -> np.ndarray:
    sinogram, degrees = np.ascontiguousarray(sinogram, np.float32), np.ascontiguousarray(degrees, np.float64)
    geometry, solver, image = Geometry(), c_void_p(), np.empty((size, size), np.float32)
    check(library.tomolet_geometry_init(byref(geometry), c_size_t(ctypes.sizeof(geometry))))
    geometry.angles_degrees, geometry.views, geometry.bins = degrees.ctypes.data, degrees.size, sinogram.shape[1]
    geometry.width = geometry.height = size
    check(library.tomolet_reconstructor_create(byref(geometry), None, byref(solver)))
    try:
        check(library.tomolet_reconstruct(solver, *buffer(sinogram), *buffer(image), None, None))
    finally:
        check(library.tomolet_reconstructor_destroy(solver))
    return image


# A disc of 0.02 a pixel, 10 pixels right of the axis, seen over 130 degrees.
angles = np.arange(-65.0, 65.0)
offsets = np.arange(128) - 63.5 - 10 * np.cos(np.radians(angles))[:, None]
result = reconstruct(0.02 * 2 * np.sqrt(np.maximum(0, 40**2 - offsets**2)), angles, size=128)
inside = float(result[50:78, 60:88].mean())
print(f"attenuation inside the disc: {inside:.4f}")
sys.exit(0 if abs(inside - 0.02) < 0.0005 else 1)
