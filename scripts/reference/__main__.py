"""`python -m scripts.reference` renews the generated files. It needs no built database."""

from lossmart.catalog.project import PROJECT_DIR
from scripts.reference.files import generated_files

for name, text in generated_files().items():
    path = PROJECT_DIR / name
    if not path.exists() or path.read_text(encoding="utf-8") != text:
        path.parent.mkdir(exist_ok=True)
        path.write_text(text, encoding="utf-8")
        print(f"Wrote {name}")
