"""Readers of printer jobs, written from the formats' descriptions and sharing nothing with ours."""

import io
import struct
import zipfile

import numpy as np
from PIL import Image

GOO_MAGIC = bytes.fromhex("07000000444C5000")


def read_ini(text):
    pairs = [line.split(" = ", 1) for line in text.splitlines() if not line.startswith("#")]
    assert len({pair[0] for pair in pairs}) == len(pairs), "a key stands twice"
    return dict(pairs)


def read_png(data):
    Image.open(io.BytesIO(data)).verify()
    image = Image.open(io.BytesIO(data))
    assert image.mode == "L"
    return np.array(image)


def read_sl1(path):
    """The job's config.ini and its layers."""
    with zipfile.ZipFile(path) as archive:
        assert archive.testzip() is None
        config = read_ini(archive.read("config.ini").decode())
        names = sorted(name for name in archive.namelist() if name.startswith(config["jobDir"]))
        assert names == [f"{config['jobDir']}{i:05d}.png" for i in range(len(names))]
        assert int(config["numFast"]) + int(config["numSlow"]) == len(names)
        return config, [read_png(archive.read(name)) for name in names]


def decode_goo_runs(data):
    assert data[0] == 0x55
    assert data[-1] == ~sum(data[1:-1]) & 0xFF
    values, lengths = [], []
    stream = io.BytesIO(data[1:-1])
    while head := stream.read(1):
        kind, size, low = head[0] >> 6, head[0] >> 4 & 3, head[0] & 15
        assert kind != 2, "differences stall some printers"
        values.append(stream.read(1)[0] if kind == 1 else 255 * (kind == 3))
        assert kind != 1 or 0 < values[-1] < 255
        lengths.append(int.from_bytes(stream.read(size), "big") * 16 + low)
        assert lengths[-1] > 0
    return np.repeat(np.array(values, np.uint8), lengths)


def read_goo(path):
    """The header's fields, and for each layer its fields and its image."""
    with open(path, "rb") as file:
        data = file.read()
    assert data[:12] == b"V3.0" + GOO_MAGIC
    assert data[27106:27108] == data[195308:195310] == b"\r\n"
    places = dict(
        printer=(92, "32s"),
        resin=(156, "32s"),
        small_preview=(194, "13456H"),
        large_preview=(27108, "84100H"),
        layers=(195310, "I"),
        pixels=(195314, "2H"),
        mirrors=(195318, "2B"),
        size=(195320, "3f"),
        layer_height=(195332, "f"),
        exposure=(195336, "f"),
        waits=(195357, "3f"),
        bottom_exposure=(195369, "f"),
        bottom_layers=(195373, "I"),
        moves=(195377, "8f"),
        light=(195441, "2H"),
        seconds=(195446, "I"),
        volume=(195450, "f"),
        weight=(195454, "f"),
        first_layer=(195470, "I"),
        full_grey=(195474, "B"),
        transition_layers=(195475, "H"),
    )
    header = {}
    for name, (offset, form) in places.items():
        value = struct.unpack_from(">" + form, data, offset)
        header[name] = value[0] if len(value) == 1 else value
    at = header["first_layer"]
    assert at == 195477 and header["full_grey"] == 1
    layers = []
    for _ in range(header["layers"]):
        fields = struct.unpack_from(">H4f3f8fH2sI", data, at)
        size = fields[-1]
        assert fields[-2] == data[at + 70 + size : at + 72 + size] == b"\r\n"
        image = decode_goo_runs(data[at + 70 : at + 70 + size]).reshape(header["pixels"][::-1])
        layers.append(dict(z=fields[2], exposure=fields[3], moves=fields[8:16], image=image))
        at += 72 + size
    assert data[at:] == bytes(3) + GOO_MAGIC
    return header, layers


def lit_box(image):
    """The first and last lit column, then row."""
    rows, columns = np.nonzero(image)
    return columns.min(), columns.max(), rows.min(), rows.max()
