"""Which files of a folder are its recordings, and in what order."""

import re
from pathlib import Path

from emg_ie_ros.errors import InputError

BAG_SUFFIXES = (".mcap", ".db3")
_SUFFIXES = (".csv", ".tsv", ".txt", ".dat", ".mat", ".edf", ".bdf", ".xdf", *BAG_SUFFIXES)
# Hidden files, spreadsheets' locks, notes, and what Myo Data Capture and LibEMG write beside EMG.
_NOT_RECORDINGS = re.compile(
    r"[.~].*|(?:readme|licen[cs]e|notes?|curated)\b.*"
    r"|(?:accelerometer|gyro|orientation|orientationeuler)-\d+\.csv|c_\d+_r_\d+_imu\.csv|c_\d+\.txt",
    re.IGNORECASE,
)


def natural_order(path: Path) -> tuple[str, str]:
    """A sort key that puts 2.csv before 10.csv."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(30), path.name.casefold()), path.name


def storage_files(folder: Path) -> list[Path]:
    return sorted((f for f in folder.iterdir() if f.suffix in BAG_SUFFIXES), key=natural_order)


def is_bag(path: Path) -> bool:
    """Also a folder whose recorder was killed before it wrote metadata.yaml."""
    if not path.is_dir():
        return path.suffix in BAG_SUFFIXES
    metadata = path / "metadata.yaml"
    if metadata.is_file() and b"rosbag2_bagfile_information" in metadata.read_bytes():
        return True
    stems = {re.sub(r"_\d+$", "", file.stem) for file in storage_files(path)}
    return len(stems) == 1


def recordings_in(folder: Path) -> list[Path]:
    entries = sorted(folder.iterdir(), key=natural_order)
    entries = [entry for entry in entries if not _NOT_RECORDINGS.fullmatch(entry.name)]
    found = [e for e in entries if (is_bag(e) if e.is_dir() else e.suffix.lower() in _SUFFIXES)]
    if found:
        return found
    inner = next((entry for entry in entries if entry.is_dir()), None)
    mend = f"give a folder inside it, such as {inner}" if inner else "give a file by its name"
    raise InputError(f"{folder} has no recordings in it; {mend}")
