"""The commands. Each docstring is its `--help`."""

import os
from functools import partial
from typing import Annotated, Literal

from typer import Option

from owlbound.cli.output import STANDARD_OUTPUT, is_stream, make_folder
from owlbound.cli.queries import check_distinct_names, find_queries, find_query
from owlbound.cli.session import ReasoningSession, ServingSession, Session, Status

Output = Annotated[
    str,
    Option("-o", "--output", metavar="PATH", show_default=False, help="A file, written whole or not at all."),
]
Semantics = Annotated[
    Literal["certain", "ground"],
    Option(
        help="certain: blank nodes and unselected variables may stand for something unnamed. ground: never."
    ),
]
QuerySemantics = Annotated[
    Literal["certain", "ground", "stated"],
    Option(
        help="certain: blank nodes and unselected variables may stand for something unnamed. ground: never. "
        "stated: no reasoning."
    ),
]
_ONE_QUERY = Option("-q", "--query", metavar="Q", help="One basic graph pattern: SPARQL text or a file.")
_CONCLUSION = Option(metavar="FILE", help="A document with the axioms and facts that should follow.")


def query(
    session: ReasoningSession,
    queries: Annotated[
        list[str],
        Option(
            "-q", "--query", metavar="Q", help="SPARQL text, a file, or a folder of .rq files. May repeat."
        ),
    ],
    format: Annotated[
        Literal["table", "json", "csv", "tsv", "xml", "turtle", "ntriples"],
        Option(help="turtle and ntriples are for CONSTRUCT and DESCRIBE."),
    ] = "table",
    semantics: QuerySemantics = "certain",
    output: Output = STANDARD_OUTPUT,
) -> Status:
    """Print the certain answers to SPARQL queries.

    With several queries, -o names a folder that gets NAME.FORMAT for each NAME.rq.

    \b
    Examples:
      owlbound query ontology.owl data.ttl -q 'SELECT ?x { ?x a :Employee }'
      owlbound query kb/ -q queries/ --format json -o results/
    """
    found = find_queries(queries)
    several = len(found) > 1 or os.path.isdir(queries[0])
    to_folder = not is_stream(output) and (several or os.path.isdir(output) or output.endswith("/"))
    if to_folder:
        check_distinct_names(found)
        make_folder(output)
    paths = [os.path.join(output, f"{name}.{format}") if to_folder else output for name, _ in found]
    sources = [source for _, source in found]
    reasoner = session.load(*paths, reads=sources)

    def answer_from(first: int) -> Status:
        results = reasoner.query_all(sources[first:], semantics=semantics)
        if session.stats and semantics != "stated":
            session.show_statistics("consistency: ", reasoner.check().stages)
        status = Status.YES
        for place, result in enumerate(results, first):
            name = found[place].name
            session.terminal.say_each(f"{name}: warning" if several else "warning", result.warnings)
            heading = f"# {name}\n" if several and not to_folder and format == "table" else ""
            result = session.write(result, format, paths[place], heading)
            status = max(status, session.conclude(result, result.stages, name if several else ""))
            session.finish = partial(answer_from, place + 1)
        return status

    return answer_from(0)


def check(session: ReasoningSession, output: Output = STANDARD_OUTPUT) -> Status:
    """Say whether the knowledge base is consistent.

    \b
    Example:
      owlbound check ontology.owl data.ttl
    """
    status = session.announce(session.load(output).check(), output)
    if status == Status.NO:
        session.point_to_explain()
    return status


def entails(
    session: ReasoningSession, conclusion: Annotated[str, _CONCLUSION], output: Output = STANDARD_OUTPUT
) -> Status:
    """Say whether a conclusion follows.

    \b
    Example:
      owlbound entails ontology.owl --conclusion claim.ttl
    """
    return session.announce(session.load(output, reads=[conclusion]).entails(conclusion), output)


def explain(
    session: ReasoningSession,
    conclusion: Annotated[str | None, _CONCLUSION] = None,
    query: Annotated[str | None, _ONE_QUERY] = None,
    answer: Annotated[
        list[str] | None,
        Option(metavar="TERM...", help="A term for each selected variable. The default is the first answer."),
    ] = None,
    semantics: Semantics = "certain",
    output: Output = STANDARD_OUTPUT,
) -> Status:
    """Show the axioms and facts behind a result.

    Prints a minimal set of them behind the conclusion, the answer, or else the inconsistency. The exit status
    is 1 if there is nothing to explain.

    \b
    Examples:
      owlbound explain ontology.owl data.ttl
      owlbound explain ontology.owl --conclusion claim.ttl
      owlbound explain kb/ -q 'SELECT ?x { ?x a :Employee }' --answer :ann
    """
    source = None if query is None else find_query(query)
    reasoner = session.load(output, reads=[conclusion, source])
    found = reasoner.explain(conclusion, query=source, answer=answer or None, semantics=semantics)
    return session.announce(found, output)


def classify(
    session: ReasoningSession,
    format: Annotated[Literal["tree", "turtle", "ntriples"], Option(help="A tree, or RDF.")] = "tree",
    output: Output = STANDARD_OUTPUT,
) -> Status:
    """Print the class hierarchy and unsatisfiable classes.

    \b
    Examples:
      owlbound classify ontology.owl
      owlbound classify ontology.owl --format turtle -o hierarchy.ttl
    """
    hierarchy = session.load(output).classify()
    return session.conclude(session.write(hierarchy, format, output))


def materialize(
    session: ReasoningSession,
    format: Annotated[Literal["turtle", "ntriples"], Option(help="The RDF syntax.")] = "turtle",
    only_new: Annotated[bool, Option("--only-new", help="Leave out what the files state.")] = False,
    output: Output = STANDARD_OUTPUT,
) -> Status:
    """Print the entailed assertions as RDF.

    These are the class, property and sameAs assertions about what the files name. Each class and property
    is one query, with its own --timeout.

    \b
    Example:
      owlbound materialize ontology.owl data.ttl --only-new -o inferred.ttl
    """
    assertions = session.load(output).materialize(only_new=only_new)
    return session.conclude(session.write(assertions, format, output))


def profile(
    session: Session,
    everything: Annotated[bool, Option("--all", help="List every axiom, not the first few.")] = False,
    output: Output = STANDARD_OUTPUT,
) -> Status:
    """Say which languages the ontology is in.

    These are EL, QL, RL, Horn, DL and RSA. Under each come the axioms that keep the ontology out.

    \b
    Example:
      owlbound profile ontology.owl
    """
    found = session.load(output).profile()
    session.print(found.text() if everything else found, output)
    return session.conclude(found)


def export(
    session: Session,
    encoding: Annotated[
        Literal["facts", "datalog", "rsa", "models", "strengthened"],
        Option(help="The bare facts, a lower bound (datalog, rsa) or an upper bound."),
    ],
    query: Annotated[str | None, _ONE_QUERY] = None,
    semantics: Semantics = "certain",
    output: Output = STANDARD_OUTPUT,
) -> Status:
    """Print one self-contained ASP program.

    Stock clingo runs it. The encoding `models` needs --enum-mode=cautious.

    \b
    Example:
      owlbound export kb/ --encoding rsa -q query.rq | clingo
    """
    source = None if query is None else find_query(query)
    program = session.load(output, reads=[source]).export(encoding, source, semantics=semantics)
    session.print(program, output)
    return session.conclude(program)


def rewrite(
    session: Session,
    query: Annotated[str, _ONE_QUERY],
    format: Annotated[
        Literal["asp", "sparql", "ucq"], Option(help="Datalog, one SPARQL query, or one query a line.")
    ] = "asp",
    semantics: Semantics = "certain",
    output: Output = STANDARD_OUTPUT,
) -> Status:
    """Rewrite a query so that it needs no ontology.

    \b
    Example:
      owlbound rewrite ontology.owl -q query.rq --format sparql
    """
    source = find_query(query)
    program = session.load(output, reads=[source]).rewrite(source, format, semantics=semantics)
    session.print(program, output)
    return session.conclude(program)


def completeness(
    session: ReasoningSession,
    query: Annotated[str | None, _ONE_QUERY] = None,
    semantics: Semantics = "certain",
    output: Output = STANDARD_OUTPUT,
) -> Status:
    """Say whether OWL 2 RL finds every answer.

    The verdict holds whatever the data. Without -q, prints the classes and properties for which an OWL 2 RL
    engine is known to be complete.

    \b
    Example:
      owlbound completeness ontology.owl -q query.rq
    """
    if query is not None:
        source = find_query(query)
        verdict = session.load(output, reads=[source]).completeness(source, semantics=semantics)
        return session.announce(verdict, output)
    base = session.load(output).query_base()
    session.print(base, output)
    return session.conclude(base)


def serve(
    session: ServingSession,
    host: Annotated[str, Option(metavar="ADDRESS", help="Where to listen. There is no login.")] = "127.0.0.1",
    port: Annotated[int, Option(min=0, max=65535, metavar="PORT", help="0 takes a free one.")] = 8000,
    workers: Annotated[int, Option(min=1, metavar="N", help="The most queries that run at once.")] = 4,
    semantics: QuerySemantics = "certain",
) -> Status:
    """Run a read-only SPARQL endpoint at /sparql.

    Here both limits are for each request. At --time-limit it gets what is sure so far, and at --timeout an
    error. Needs the extra [serve].

    \b
    Example:
      owlbound serve ontology.owl data.ttl --port 8000
    """

    def ready(url: str) -> None:
        session.terminal.say(f"Serving {url}")

    session.load().serve(
        host, port, semantics=semantics, workers=workers, ready=ready, time_limit=session.time_limit
    )
    return Status.YES


COMMANDS = (
    query,
    check,
    entails,
    explain,
    classify,
    materialize,
    profile,
    export,
    rewrite,
    completeness,
    serve,
)
