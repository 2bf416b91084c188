"""The questions that fuzzygen asks where the meaning of its input is in doubt."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from fuzzygen.support.errors import InfeasibleError, InputError
from fuzzygen.support.wording import format_count, format_list

UserAnswer = str | float
"""The name of one of a question's choices, or a number where the question takes one."""


@dataclass(frozen=True)
class Question:
    """A doubt about the input that could change the answer. Until it is answered, the reading rests on an assumption.

    Attributes:
        about: The name under which a mapping keeps the answer. It stays the same when the files gain rows.
        where: The file, and the sheet, line or cell.
        doubt: What is unclear, in whole sentences.
        choices: Each possible answer, with a clause that says what it means.
        assumed: The choice that holds until there is an answer. If it is empty, the input is refused until then.
        cure: A sentence on how to remove the doubt from the files themselves.
        number: What a number means as an answer, if the question takes one.
        preview: A few of the cells in doubt, with their headings in the first row.
    """

    about: str
    where: str
    doubt: str
    choices: Mapping[str, str] = field(hash=False)
    assumed: str
    cure: str
    number: str = ""
    preview: Sequence[Sequence[str]] = field(default=(), repr=False, hash=False)

    @property
    def assumption(self) -> str:
        """A sentence that says how the input is read for now."""
        if not self.assumed:
            return "Nothing is assumed."
        return f"It is assumed that {self.choices[self.assumed]}."

    @property
    def answers_in_words(self) -> str:
        """The possible answers, as a mapping spells them."""
        answers = [f'"{choice}"' for choice in self.choices]
        if self.number:
            answers.append("a number")
        return format_list(answers, most=20, last="or")

    @property
    def how_to_answer(self) -> str:
        """Sentences on both ways to answer: in the files, and in a mapping."""
        return (
            f"{self.cure} Or run the command in a terminal, which asks. "
            f"Or draft a mapping with `fuzzygen import`, and answer {self.answers_in_words} there."
        )

    def __str__(self) -> str:
        if not self.assumed:
            return f"{self.where}: {self.doubt} {self.cure}"
        return f"{self.where}: {self.doubt} {self.assumption} {self.cure}"

    def to_dict(self) -> dict[str, Any]:
        """Return the question as the JSON holds it."""
        return {
            "about": self.about,
            "where": self.where,
            "question": self.doubt,
            "assumed": self.assumption,
            "how_to_answer": self.how_to_answer,
            "choices": dict(self.choices),
        }


class RefusedError(InputError):
    """The input cannot be read. An answer to one of its open `questions` may make it readable."""

    def __init__(self, message: str, questions: Sequence[Question] = ()) -> None:
        super().__init__(message)
        self.questions = questions


class NoPlanAsReadError(InputError, InfeasibleError):
    """There is no plan for the input as it was read, and the likelier cause is an assumption made in reading it.

    A caller can catch it as either kind of error. Its exit code is that of `InputError`.
    """


def assumptions_notice(questions: Sequence[Question]) -> str:
    """Return the sentence with which a report says that it rests on assumptions, or nothing if it does not."""
    if not questions:
        return ""
    places = format_list(list(dict.fromkeys(question.where for question in questions)), most=3)
    assumptions = "an assumption" if len(questions) == 1 else "assumptions"
    return (
        f"This answer rests on {assumptions}, because the data leave {format_count(len(questions), 'question')} open "
        f"({places}). See the warnings."
    )
