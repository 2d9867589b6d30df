// Evaluated in a built page by test_site.py: its links, and what is wrong with it, by kind.
() => {
  const all = (selector) => [...document.querySelectorAll(selector)];
  const article = document.querySelector("article.bd-article");
  all("article details").forEach((folded) => (folded.open = true));
  const prose = article.cloneNode(true);
  prose.querySelectorAll("pre, code, .sig, script, style, mjx-container").forEach((e) => e.remove());
  const start = (element) => element.outerHTML.slice(0, 120);
  const root = document.documentElement;
  return {
    links: all("a[href]").map((a) => a.href),
    "broken image": all("img").filter((image) => !image.naturalWidth).map(start),
    "no alt text or caption": all("article img")
      .filter((image) => !image.alt.includes(" ") || !image.closest("figure")?.querySelector("figcaption"))
      .map(start),
    "raw markup": prose.textContent.match(/.*(\\[a-zA-Z([]|\$|\*\*|```|\]\(|\{cite|\| ---).*/g),
    "breakable ±": prose.textContent.match(/.{0,20}\d(?: ±\s|\s± )\d.{0,20}/g),
    "failed TeX": all('mjx-merror, [data-mjx-error], mjx-container [style*="red"]').map(start),
    "error output": all(".output.traceback, .output.stderr").map(start),
    "clipped code": all("article .cell_input pre, article section > div > .highlight pre")
      .filter((code) => code.scrollWidth > code.clientWidth + 1)
      .map(start),
    "sideways scroll": [root, document.body, article, article.parentElement]
      .filter((element) => element.scrollWidth > element.clientWidth + 1)
      .map(start),
  };
}
