"""Download a small file into memory."""

from http.client import HTTPException
from urllib.error import HTTPError
from urllib.request import urlopen

from tqdm import tqdm

from learnwalk.errors import LearnwalkError
from learnwalk.limits import MAX_DOWNLOAD_BYTES

TIMEOUT_SECONDS = 30
_CHUNK_BYTES = 2**16


def download(url: str) -> bytes:
    try:
        return _receive(url)
    except (OSError, HTTPException, ValueError) as error:
        cause = error if isinstance(error, HTTPError) else getattr(error, "reason", error)
        raise LearnwalkError(
            f"Could not download {url}: {cause}. Try again, or download the files on another "
            "machine and give their folder with --from."
        ) from None


def _receive(url: str) -> bytes:
    content = bytearray()
    with urlopen(url, timeout=TIMEOUT_SECONDS) as response:
        promised = int(response.headers.get("Content-Length", 0))
        label = url.rpartition("/")[2]
        bar = tqdm(desc=label, total=promised, unit="B", unit_scale=True, leave=False, disable=None)
        with bar:
            while chunk := response.read(_CHUNK_BYTES):
                content += chunk
                bar.update(len(chunk))
                if max(promised, len(content)) > MAX_DOWNLOAD_BYTES:
                    raise ValueError(f"it is over the limit of {MAX_DOWNLOAD_BYTES >> 20} MiB")
    if len(content) < promised:
        raise ConnectionError(f"it broke off after {len(content):,} of {promised:,} bytes")
    return bytes(content)
