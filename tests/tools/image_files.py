"""Makes TGA, PNG and Netpbm files byte by byte. Images are arrays of rows x columns x channels."""

import struct
import zlib

import numpy as np

TOP, RIGHT = 0x20, 0x10
ORIGINS = (0, RIGHT, TOP, TOP | RIGHT)


def noise(width, height, channels, top=255):
    """Random samples from 0 to `top`, in runs of varying length."""
    random = np.random.default_rng([width, height, channels, top])
    pixels = random.integers(0, top + 1, (width * height, channels))
    pixels = np.repeat(pixels, random.choice([1, 1, 1, 2, 5], len(pixels)), axis=0)
    return pixels[:width * height].reshape(height, width, channels)


def runs(width, height, channels):
    """Runs and stretches of noise of every length near a packet's limit, and short ones."""
    random = np.random.default_rng(channels)
    parts = []
    while sum(map(len, parts)) < width * height:
        parts.append(random.integers(0, 256, (random.choice([0, 1, 2, *range(124, 131)]),
                                              channels)))
        parts.append(np.repeat(random.integers(0, 256, (1, channels)),
                               random.choice([2, 2, 2, 3, 3, 4, *range(126, 132)]), axis=0))
    return np.concatenate(parts)[:width * height].reshape(height, width, channels)


def picture(width, height, channels=3):
    """Smooth shapes with a little grain, which compress as a photograph does."""
    y, x, c = np.indices((height, width, channels))
    grain = np.random.default_rng(1).integers(0, 9, x.shape)
    return (120 + 100 * np.sin(x / (9 + c)) * np.cos(y / (14 - c))).astype(int) + grain


def bgr(pixels):
    return pixels if pixels.shape[2] < 3 else pixels[..., [2, 1, 0, 3][:pixels.shape[2]]]


def packets(stored):
    """Run-length packets that take no notice of where rows end."""
    pixels = [bytes(pixel) for pixel in stored.reshape(-1, stored.shape[2]).astype(np.uint8)]
    data, at = b"", 0
    while at < len(pixels):
        ahead = pixels[at:at + 128]
        run = next((i for i, pixel in enumerate(ahead) if pixel != ahead[0]), len(ahead))
        count = run if run > 1 else len(ahead[:7])
        data += (bytes([127 + count]) + ahead[0] if run > 1
                 else bytes([count - 1]) + b"".join(ahead[:count]))
        at += count
    return data


def tga(stored, kind=2, bits=None, descriptor=0, rle=False, image_id=b"", palette=b"",
        palette_bits=0, palette_first=0):
    """`stored` has the bytes of each pixel as the file holds them, but top row first."""
    height, width, size = stored.shape
    stored = stored[::1 if descriptor & TOP else -1, ::-1 if descriptor & RIGHT else 1]
    entries = len(palette) // ((palette_bits + 7) // 8) if palette else 0
    header = struct.pack("<BBBHHBHHHHBB", len(image_id), bool(palette), kind + 8 * rle,
                         palette_first, entries, palette_bits, 0, 0, width, height,
                         bits or 8 * size, descriptor)
    data = packets(stored) if rle else stored.astype(np.uint8).tobytes()
    return header + image_id + palette + data


def with_extension(file, author=b"", comment=(), alpha=0, aspect=(0, 0), declared=495,
                   written=495, developer=b""):
    """Adds a developer area, an extension area and a footer."""
    area = struct.pack("<H41s324s", declared, author,
                       b"".join(line.ljust(81, b"\0") for line in comment))
    area = (area.ljust(474, b"\0") + struct.pack("<HH", *aspect)).ljust(494, b"\0") + bytes([alpha])
    directory_offset = len(file) + len(developer) if developer else 0
    if developer:
        file += developer + struct.pack("<HHII", 1, 7, len(file), len(developer))
    return (file + area[:written] + struct.pack("<II", len(file), directory_offset)
            + b"TRUEVISION-XFILE.\0")


def little16(values):
    return np.concatenate([values & 255, values >> 8], axis=2)


def chunk(name, data):
    return struct.pack(">I", len(data)) + name + data + struct.pack(">I", zlib.crc32(name + data))


def png_rows(samples, depth):
    data = b""
    for row in samples if samples.size else ():
        bits = np.unpackbits(row.astype(">u2").view(np.uint8)).reshape(-1, 16)[:, 16 - depth:]
        data += b"\0" + np.packbits(bits).tobytes()
    return data


def png(samples, depth=8, color_type=None, interlaced=False, before=b"", after=b"", size=None):
    height, width, channels = samples.shape
    color_type = (0, 4, 2, 6)[channels - 1] if color_type is None else color_type
    passes = [(0, 0, 8, 8), (4, 0, 8, 8), (0, 4, 4, 8), (2, 0, 4, 4), (0, 2, 2, 4), (1, 0, 2, 2),
              (0, 1, 1, 2)] if interlaced else [(0, 0, 1, 1)]
    data = zlib.compress(b"".join(png_rows(np.ascontiguousarray(samples[y::dy, x::dx]), depth)
                                  for x, y, dx, dy in passes))
    header = struct.pack(">IIBBBBB", *(size or (width, height)), depth, color_type, 0, 0,
                         interlaced)
    return (b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR", header) + before + chunk(b"IDAT", data[:5])
            + chunk(b"IDAT", data[5:]) + after + chunk(b"IEND", b""))


def png_chunks(file):
    at, chunks = 8, []
    while at < len(file):
        size, name = struct.unpack(">I4s", file[at:at + 8])
        chunks.append((name, file[at + 8:at + 8 + size]))
        at += 12 + size
    return chunks


def raster(samples, maxval=255):
    return samples.astype(">u2" if maxval > 255 else np.uint8).tobytes()


def pnm(samples, maxval=255, plain=False, newline="\n"):
    """PGM or PPM, or PAM for an image with alpha."""
    height, width, channels = samples.shape
    if channels in (2, 4):
        lines = ["P7", "# a comment", f"WIDTH {width}", f"HEIGHT {height}", f"DEPTH {channels}",
                 f"MAXVAL {maxval}", f"TUPLTYPE {'RGB' if channels == 4 else 'GRAYSCALE'}_ALPHA",
                 "ENDHDR"]
    else:
        lines = [f"P{(2 if plain else 5) + channels // 3}", "# a comment", f"{width} {height}",
                 str(maxval)]
    if plain:
        lines += [" ".join(map(str, row.flat)) for row in samples]
    return (newline.join(lines) + newline).encode() + (b"" if plain else raster(samples, maxval))


def read_pam(file):
    header, data = file.split(b"ENDHDR\n", 1)
    fields = dict(line.split() for line in header.decode().splitlines()[1:])
    shape = [int(fields[key]) for key in ("HEIGHT", "WIDTH", "DEPTH")]
    return np.frombuffer(data, ">u2" if fields["MAXVAL"] == "65535" else np.uint8).reshape(shape)
