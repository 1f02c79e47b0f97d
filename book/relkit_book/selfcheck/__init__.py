"""Tell a student whether an answer is right, without giving the answer away."""

import importlib
import inspect
import os
import pkgutil
from collections.abc import Callable
from typing import Any

from relkit_book import answers
from relkit_book.selfcheck.answer import Answer
from relkit_book.selfcheck.marking import RIGHT, UNANSWERED

__all__ = ["Answer", "check"]

# Set in the kernels that build the site, where an unanswered check becomes boxes to fill in.
FORMS_SETTING = "RELKIT_ANSWER_FORMS"


def check(exercise: str | Answer, answer: Any = None, *, strict: bool = False) -> None:
    """Print whether ``answer`` is right, with a hint if it is not.

    Parameters
    ----------
    exercise
        ``"chapter.name"``, for the function ``name`` in ``relkit_book.answers.chapter``; or an
        :class:`Answer` of your own.
    answer
        A number, or a sequence where several are asked for. In quotes, a number may have its
        unit or a decimal comma, as in the page's boxes: ``"9 000 h"``, ``"14,8%"``. ``None`` or
        ``...`` stands for a number that has not been tried yet.
    strict
        Raise ``ValueError`` unless the answer is right. Worked solutions use it, so that a
        wrong one stops the book's build.

    Examples
    --------
    >>> mean_life = Answer(1 / 0.04, "The mean life is the area under P(t).")
    >>> check(mean_life, 25)
    ✓ Right.
    >>> check(mean_life, None)
    Not answered yet.
    """
    expected = exercise if isinstance(exercise, Answer) else _look_up(exercise)
    parts = answer if isinstance(answer, tuple | list) else [answer]
    is_blank = [part is None or part is ... for part in parts]
    if any(is_blank) and os.environ.get(FORMS_SETTING) and not strict:
        from relkit_book.selfcheck.form import show_form

        return show_form(expected, exercise if isinstance(exercise, str) else "")
    message = UNANSWERED if all(is_blank) else expected._reply(answer)
    if strict and message != RIGHT:
        raise ValueError(f"answer {answer!r} fails its self-check: {message}")
    print(message)


def _chapters() -> list[str]:
    names = (module.name for module in pkgutil.iter_modules(answers.__path__))
    return [name for name in names if not name.startswith("_")]


def _exercises(chapter: str) -> dict[str, Callable[[], Answer]]:
    module = importlib.import_module(f"{answers.__name__}.{chapter}")
    return {
        name: function
        for name, function in inspect.getmembers(module, inspect.isfunction)
        if function.__module__ == module.__name__ and not name.startswith("_")
    }


def _look_up(exercise: str) -> Answer:
    chapter, _, name = str(exercise).partition(".")
    if chapter not in _chapters():
        raise ValueError(
            f"exercise must be 'chapter.name' with a chapter among {_chapters()}, not {exercise!r}"
        )
    known = _exercises(chapter)
    if name not in known:
        raise ValueError(f"no exercise {exercise!r}; that chapter has {list(known)}")
    return known[name]()
