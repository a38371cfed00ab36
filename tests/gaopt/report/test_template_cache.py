from jinja2 import DictLoader, Environment

from gaopt.report.page.template_cache import TemplateCache


def rendered(module, template="{{ x }}", **options):
    """The text, and whether the template had to be compiled."""
    loader, cache, compiled = DictLoader({"page": template}), TemplateCache(module), []
    environment = Environment(loader=loader, bytecode_cache=cache, **options)
    environment.preprocess = lambda source, *_: compiled.append(source) or source
    return environment.get_template("page").render(x="<"), bool(compiled)


def test_a_template_is_compiled_again_only_after_a_change_or_damage(tmp_path):
    module = tmp_path / "rendering.py"
    module.write_text("plain")
    assert [rendered(module), rendered(module)] == [("<", True), ("<", False)]
    module.write_text("escaping")
    assert rendered(module, autoescape=True) == ("&lt;", True)
    assert rendered(module, "{{ x }}!") == ("<!", True)
    (file,) = tmp_path.glob("__pycache__/*")
    for length in (20, 100):
        file.write_bytes(file.read_bytes()[:length])
        assert rendered(module, "{{ x }}!") == ("<!", True)


def test_a_folder_that_cannot_be_written_costs_only_the_cache(tmp_path):
    for name in ("rendering.py", "__pycache__"):
        (tmp_path / name).touch()
    assert rendered(tmp_path / "rendering.py") == ("<", True)
