"""Models for the HTML report, and a way to make it."""

from support.commands import sayso

ATTACK_ON_MARKUP = "</title></style></svg></li><script>document.title='taken'</script><img src=x onerror=alert(1)>"

HOSTILE = f"""protocol hostile # {ATTACK_ON_MARKUP}
const it's, 漢字漢字漢字漢字漢字漢字漢字漢字漢字漢字漢字漢字漢字漢字漢字漢字漢字漢字漢字漢字漢字漢字漢字漢字
const idle # {{{{ 7 * 7 }}}} &amp; "\x1b\u202e {ATTACK_ON_MARKUP}
role {"W" * 150}(A) {{
    fresh {"m" * 180}
    recv hash(it's, 漢字漢字漢字漢字漢字漢字漢字漢字漢字漢字漢字漢字漢字漢字漢字漢字漢字漢字漢字漢字漢字漢字漢字漢字)
    send senc({"m" * 180}, it's)
    secret o'clock: {"m" * 180}
}}
"""
HOSTILE_NAME = "<img src=x onerror=alert(1)>\"'&amp;.sayso"


def page_of(folder, *arguments):
    """The path of the report on these models."""
    page = folder / "report.html"
    sayso("verify", *arguments, "--sessions", 4, "--jobs", 1, "--html", page)
    return page
