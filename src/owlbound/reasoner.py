"""The Python API. Every command is one call into it.

The examples here run from the root of the repository.
"""

from __future__ import annotations

import math
import os
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Literal, Self, get_args

from owlbound import read, sparql
from owlbound.asp.worker import clingo_worker, prestart
from owlbound.engine import STAGES, Engine
from owlbound.model.errors import InputError, OwlboundError
from owlbound.results.report import counted
from owlbound.results.verdicts import Completeness, Explanation, Verdict

# The methods import what only they need: most runs are one small query, and their time is import time.
if TYPE_CHECKING:
    from owlbound.model.atoms import ConjunctiveQuery
    from owlbound.model.axioms import Axiom
    from owlbound.model.expressions import ObjectProperty
    from owlbound.results.analyses import Profile, Program, QueryBase
    from owlbound.results.assertions import Assertions
    from owlbound.results.hierarchy import Hierarchy

Query = str | os.PathLike[str]
"""SPARQL text, or as a `pathlib.Path` the file that holds it."""
Semantics = Literal["certain", "ground"]


class Reasoner:
    """One knowledge base, loaded once, that answers any number of questions.

    >>> with Reasoner("examples/staff.ttl") as reasoner:
    ...     reasoner.check()
    <Verdict: consistent>

    A source is the path of a file or folder, an rdflib graph or an owlready2 ontology. `imports` maps the
    IRIs of imported ontologies to files. `stages` limits the reasoning to these stages, and `timeout` is
    the time in seconds for closing the gap of one question. `progress` is told what is going on.

    Bad input raises `InputError`. After an error or a timeout the reasoner is as good as before. It is
    not thread-safe.
    """

    def __init__(
        self,
        *sources: object,
        imports: Mapping[str, str | os.PathLike[str]] | None = None,
        allow_network: bool = False,
        ignore_missing_imports: bool = False,
        stages: Collection[str] | None = None,
        timeout: float | None = 60.0,
        progress: Callable[[str], None] | None = None,
    ) -> None:
        if not sources:
            raise InputError("nothing to load: give at least one file, graph or ontology")
        self._stages = None if stages is None else (stages,) if isinstance(stages, str) else tuple(stages)
        for stage in self._stages or ():
            _require(stage, STAGES, "stage")
        self.timeout = timeout
        self._progress = progress
        self._started: Engine | None = None
        self._closed = False
        prestart()
        self._kb = read.load(
            sources,
            imports=imports or {},
            allow_network=allow_network,
            ignore_missing_imports=ignore_missing_imports,
            progress=progress,
        )

    @property
    def timeout(self) -> float | None:
        """The seconds for closing the gap of one question, or None for no limit. It may be changed."""
        return self._timeout

    @timeout.setter
    def timeout(self, seconds: float | None) -> None:
        if seconds is not None and not seconds >= 0:
            raise InputError(f"the timeout must be zero or more seconds, not {seconds}")
        self._timeout = None if seconds == math.inf else seconds

    @property
    def warnings(self) -> tuple[str, ...]:
        """What was odd about the input."""
        return tuple(self._kb.warnings)

    def query(self, query: Query, *, semantics: Semantics = "certain") -> sparql.Result:
        """The answers to a SPARQL query. Raises `InconsistentError` if there is no model.

        >>> with Reasoner("examples/staff.ttl") as reasoner:
        ...     result = reasoner.query("SELECT ?x WHERE { ?x :worksFor [ a :Department ] }")
        >>> sorted(person.fragment for (person,) in result), result.complete
        (['ann', 'bo', 'cy'], True)
        """
        return next(self.query_all([query], semantics=semantics))

    def query_all(
        self, queries: Iterable[Query], *, semantics: Semantics = "certain"
    ) -> Iterator[sparql.Result]:
        """Parse all the queries now, so that a typo costs no reasoning, and answer each when asked.

        >>> with Reasoner("examples/staff.ttl") as reasoner:
        ...     list(map(bool, reasoner.query_all(["ASK { :bo a :Employee }", "ASK { :bo a :Manager }"])))
        [True, False]
        """
        _require(semantics, get_args(Semantics), "semantics")
        parsed = [self._parse(query) for query in queries]
        return (sparql.evaluate(query, self._engine(), semantics) for query in parsed)

    def check(self) -> Verdict:
        """Whether the knowledge base is consistent.

        >>> with Reasoner("examples/staff.ttl", "examples/clash.ttl") as reasoner:
        ...     reasoner.check().holds
        False
        """
        decision = self._engine().check()
        return Verdict(decision.holds, ("consistent", "inconsistent"), decision.reasons, decision.stages)

    def entails(self, conclusion: object) -> Verdict:
        """Whether every axiom of `conclusion` follows. It is a file, a graph or an ontology.

        >>> with Reasoner("examples/staff.ttl") as reasoner:
        ...     reasoner.entails("examples/claim.ttl")
        <Verdict: entailed>
        """
        from owlbound.tasks.entailment import entails

        axioms = read.load_conclusion(conclusion, self._kb)
        decision = entails(self._engine(), axioms)
        return Verdict(decision.holds, ("entailed", "not entailed"), decision.reasons, decision.stages)

    def explain(
        self,
        conclusion: object = None,
        *,
        query: Query | None = None,
        answer: Sequence[str] | None = None,
        semantics: Semantics = "certain",
    ) -> Explanation:
        """A minimal set of axioms and facts behind a conclusion, an answer, or else the inconsistency.

        `answer` is a row of rdflib terms, or of text such as `:ann`. Without it the first answer is taken.

        >>> with Reasoner("examples/staff.ttl") as reasoner:
        ...     why = reasoner.explain(query="SELECT ?x WHERE { ?x a :Employee }", answer=[":cy"])
        >>> sorted(axiom for axiom, file in why.lines)
        [':Manager SubClassOf :Employee', ':cy Type :Manager']
        """
        from owlbound.results.explaining import explain_answer, explain_axioms

        if conclusion is not None and query is not None:
            raise InputError("explain takes a conclusion or a query, not both")
        if query is not None:
            conjunctive = self._conjunctive(query, semantics)
            return explain_answer(self._engine(), conjunctive, answer)
        if answer is not None:
            raise InputError("an answer can only be explained together with its query")
        axioms = None if conclusion is None else read.load_conclusion(conclusion, self._kb)
        return explain_axioms(self._engine(), axioms)

    def classify(self) -> Hierarchy:
        """The class hierarchy and the unsatisfiable classes.

        >>> with Reasoner("examples/staff.ttl") as reasoner:
        ...     print(reasoner.classify())
        owl:Thing
          :Contractor
          :Department
          :Employee
            :Manager
        """
        from owlbound.results.hierarchy import Hierarchy
        from owlbound.tasks.classification import classify

        return Hierarchy(classify(self._engine()), self._kb.prefixes)

    def materialize(self, *, only_new: bool = False) -> Assertions:
        """The entailed class, property and sameAs assertions; with `only_new`, less the stated ones.

        Each class and property is one question, with its own `timeout`.

        >>> with Reasoner("examples/staff.ttl") as reasoner:
        ...     triples = reasoner.materialize(only_new=True)
        >>> [(s.fragment, o.fragment) for s, p, o in triples]
        [('sales', 'Department'), ('ann', 'Employee'), ('cy', 'Employee')]
        """
        from owlbound.results.assertions import materialize

        return materialize(self._engine(), only_new, self._progress)

    def profile(self) -> Profile:
        """Which of EL, QL, RL, Horn, DL and RSA the ontology is in, and what keeps it out of the others.

        >>> with Reasoner("examples/staff.ttl") as reasoner:
        ...     profile = reasoner.profile()
        >>> "EL" in profile, "RL" in profile
        (True, False)
        """
        from owlbound.results.analyses import Profile
        from owlbound.tasks.profile import profile

        found = profile(self._kb)
        violations = {
            language: [(self._render(axiom), cause) for axiom, cause in culprits]
            for language, culprits in found.violations.items()
        }
        return Profile(violations, map(self._render, found.unsafe_roles))

    def export(
        self,
        encoding: Literal["facts", "datalog", "rsa", "models", "strengthened"],
        query: Query | None = None,
        *,
        semantics: Semantics = "certain",
    ) -> Program:
        """One self-contained program that stock clingo runs.

        >>> with Reasoner("examples/staff.ttl") as reasoner:
        ...     program = reasoner.export("rsa", "SELECT ?x WHERE { ?x :worksFor [] }")
        >>> "#show answer/1." in program.text
        True
        """
        from owlbound.results.analyses import Program
        from owlbound.tasks.export import export

        exported = export(self._kb, encoding, None if query is None else self._conjunctive(query, semantics))
        return Program(exported.text, exported.reasons)

    def rewrite(
        self,
        query: Query,
        format: Literal["asp", "sparql", "ucq"] = "asp",
        *,
        semantics: Semantics = "certain",
    ) -> Program:
        """The query, rewritten so that it needs no ontology.

        >>> with Reasoner("examples/staff.ttl") as reasoner:
        ...     reasoner.rewrite("SELECT ?x WHERE { ?x :worksFor [] }", "ucq")
        <Program: 3 lines>
        """
        from owlbound.results.analyses import Program
        from owlbound.rewrite import rewrite

        rewriting = rewrite(self._kb, self._conjunctive(query, semantics), format)
        reasons = [f"left out, as it is outside ELHI: {self._render(axiom)}" for axiom in rewriting.omitted]
        return Program(rewriting.text, reasons)

    def completeness(self, query: Query, *, semantics: Semantics = "certain") -> Completeness:
        """Whether an OWL 2 RL engine finds every answer to the query, whatever the data.

        >>> with Reasoner("examples/staff.ttl") as reasoner:
        ...     reasoner.completeness("SELECT ?x WHERE { ?x :worksFor [] }")
        <Completeness: incomplete>
        """
        from owlbound.completeness import completeness
        from owlbound.syntax.manchester import shorten

        conjunctive = self._conjunctive(query, semantics)
        found = completeness(self._engine(), conjunctive)
        missed = [shorten(term, self._kb.prefixes) for term in found.missed]
        return Completeness(found.holds, found.reasons, map(self._render, found.counterexample), missed)

    def query_base(self) -> QueryBase:
        """Classes and properties whose instances an OWL 2 RL engine finds in full, whatever the data.

        >>> with Reasoner("examples/staff.ttl") as reasoner:
        ...     "Employee" in {name.fragment for name in reasoner.query_base().classes}
        True
        """
        from owlbound.completeness import query_base
        from owlbound.results.analyses import QueryBase

        base = query_base(self._engine())
        return QueryBase(base.classes, base.properties, self._kb.prefixes, base.reasons)

    def serve(
        self,
        host: str = "127.0.0.1",
        port: int = 8000,
        *,
        semantics: Semantics = "certain",
        workers: int = 4,
        ready: Callable[[str], None] | None = None,
    ) -> None:
        """Answer SPARQL 1.1 Protocol requests until interrupted. Needs the extra `[serve]`.

        At most `workers` queries run at once, each within `timeout`. `ready` is given the endpoint's URL.

        >>> Reasoner("examples/staff.ttl").serve(port=8000, ready=print)  # doctest: +SKIP
        http://127.0.0.1:8000/sparql
        """
        from owlbound.serve.messages import Service

        try:
            from owlbound.serve.server import serve
        except ModuleNotFoundError as error:
            raise OwlboundError(f'{error.name} is missing: run pip install ".[serve]" in a clone') from None
        _require(semantics, get_args(Semantics), "semantics")
        self._end_workers()  # The endpoint has its own.
        serve(Service(self._kb, self._stages, semantics, self._timeout), host, port, workers, ready)

    def close(self) -> None:
        """End the worker processes. Results stay usable."""
        self._closed = True
        self._end_workers()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __str__(self) -> str:
        return f"{counted(len(self._kb.axioms), 'axiom')} and {counted(len(self._kb.facts), 'fact')}"

    def __repr__(self) -> str:
        return f"<Reasoner: {self}>"

    def _engine(self) -> Engine:
        if self._closed:
            raise OwlboundError("this reasoner is closed")
        if self._started is None:
            self._started = Engine(self._kb, stages=self._stages, progress=self._progress)
        self._started.timeout = self._timeout
        return self._started

    def _end_workers(self) -> None:
        clingo_worker().close()  # the one that was started early, if no engine took it
        if self._started:
            self._started.close()
            self._started = None

    def _parse(self, query: Query) -> sparql.Query:
        if isinstance(query, os.PathLike):
            return sparql.parse(_read_query(path := os.fsdecode(query)), self._kb.prefixes, path)
        if not isinstance(query, str) or ("{" not in query and query.endswith((".rq", ".sparql"))):
            raise InputError(f"a query is SPARQL text, or its file as a pathlib.Path, not {query!r}")
        return sparql.parse(query, self._kb.prefixes)

    def _conjunctive(self, query: Query, semantics: Semantics) -> ConjunctiveQuery:
        _require(semantics, get_args(Semantics), "semantics")
        return sparql.conjunctive(self._parse(query), self._kb, semantics)

    def _render(self, axiom_or_role: Axiom | ObjectProperty) -> str:
        from owlbound.syntax.manchester import render

        return render(axiom_or_role, self._kb.prefixes)


def _require(choice: str, choices: Collection[str], kind: str) -> None:
    if choice not in choices:
        raise InputError(f"unknown {kind} {choice!r}: choose from {', '.join(choices)}")


def _read_query(path: str) -> str:
    try:
        with open(path, "rb") as stream:
            content = stream.read()
        return content.decode("utf-16" if content.startswith((b"\xff\xfe", b"\xfe\xff")) else "utf-8-sig")
    except OSError as error:
        raise InputError(error.strerror or str(error), path) from None
    except UnicodeDecodeError as error:
        raise InputError(
            "a query must be UTF-8 text", path, content.count(b"\n", 0, error.start) + 1
        ) from None
