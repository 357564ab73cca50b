"""Markdown typeset as PDF."""

import shutil

import pytest

from npi_core.errors import BuildError
from npi_tools.datasets import HOME
from npi_tools.publish import pdf

TEXT = r"""---
title: A paper
subtitle: Variant 1
---

# Question 1

Is $\underline{P}(X_1 < X_2) = \frac{3}{8}$? Write to @nobody.

| Group | Values |
|---|--:|
| a | 1, 2 |

![A figure](picture.png){width=50%}

---

```{=typst}
#pagebreak()
```

The second page has `code`.
"""


def test_the_same_text_gives_the_same_bytes(tmp_path):
    shutil.copy(next((HOME / "figures").glob("*.png")), tmp_path / "picture.png")
    document = pdf.from_markdown(TEXT, tmp_path)
    assert document.startswith(b"%PDF") and b"/Count 2" in document
    assert b"CreationDate" not in document
    assert pdf.from_markdown(TEXT, tmp_path) == document


def test_a_missing_image_is_named():
    with pytest.raises(BuildError, match="picture.png"):
        pdf.from_markdown(TEXT)
