"""Turns rustdoc's JSON into Rust that compiles only while every public item keeps its signature.

A kind of item or type that is not handled here is an error, so that nothing is left out unseen.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any

Json = dict[str, Any]

FORMAT_VERSION = 57
# The compiler implements these, and no stable program can name them.
UNSTABLE_TRAITS = {"Freeze", "StructuralPartialEq", "TrivialClone", "UnsafeUnpin"}
# Where another crate's items are found, if not at its root.
PUBLIC_HOMES = {
    "alloc": "std",
    "core": "std",
    "serde_core": "serde",
    "truck_base": "truck_geometry::prelude",
    "truck_geometry": "truck_geometry::prelude",
}
# The modules of `std` whose items, so far as an API uses them, need no path.
PRELUDE = {"boxed", "clone", "convert", "default", "marker", "option", "result", "string", "vec"}


def listed(parts: Iterable[str], before: str = "", after: str = "") -> str:
    """The parts with commas between them, or nothing at all if there are none."""
    text = ", ".join(parts)
    return before + text + after if text else ""


def tupled(parts: list[str]) -> str:
    return f"({parts[0]},)" if len(parts) == 1 else f"({', '.join(parts)})"


def tagged(value: Json | str) -> tuple[str, Any]:
    """The name and the content of one of rustdoc's enums."""
    return (value, None) if isinstance(value, str) else next(iter(value.items()))


def mentions(value: Any, key: str) -> bool:
    if isinstance(value, dict):
        return key in value or mentions(list(value.values()), key)
    return isinstance(value, list) and any(mentions(part, key) for part in value)


def is_exhaustive(item: Json) -> bool:
    return "non_exhaustive" not in item["attrs"]


class Crate:
    """One crate's JSON."""

    def __init__(self, document: Json) -> None:
        if document["format_version"] != FORMAT_VERSION:
            raise ValueError(f"rustdoc wrote format {document['format_version']}; update api.py")
        self.index: Json = document["index"]
        self.paths: Json = document["paths"]
        self.root = self.item(document["root"])

    def item(self, number: int) -> Json:
        item: Json = self.index[str(number)]
        return item

    def definition(self, number: int) -> tuple[str, ...]:
        """Where an item is defined, which may be in a private module."""
        return tuple(self.paths[str(number)]["path"])

    def exports(self, module: Json, prefix: str) -> Iterator[tuple[str, Json | None]]:
        """Each public path under a module, with its item unless that is another crate's."""
        for item in map(self.item, module["inner"]["module"]["items"]):
            name, target = item["name"], item
            if use := item["inner"].get("use"):
                if use["is_glob"]:
                    yield from self.exports(self.item(use["id"]), prefix)
                    continue
                name, target = use["name"], self.index.get(str(use["id"]), {})
            yield f"{prefix}::{name}", target or None
            if target and "module" in target["inner"]:
                yield from self.exports(target, f"{prefix}::{name}")


@dataclass(frozen=True)
class Writer:
    """Writes types and signatures as a program outside the crate would."""

    crate: Crate
    # What each item is called here, by where it is defined.
    names: dict[tuple[str, ...], str]
    own_type: str = "Self"
    # The lifetime that stands for one that was left out.
    elided: str = "'_"

    def name(self, number: int) -> str:
        path = self.crate.definition(number)
        if path in self.names:
            return self.names[path]
        if path[0].startswith("hullform"):
            raise ValueError(f"{'::'.join(path)} is in the API, but has no public path")
        home = PUBLIC_HOMES.get(path[0], path[0])
        if home != "std":
            return f"{home}::{path[-1]}"
        return path[-1] if path[1] in PRELUDE else f"std::{path[1]}::{path[-1]}"

    def lifetime(self, name: str | None) -> str:
        return self.elided if name in (None, "'_") else str(name)

    def path(self, path: Json, more: Iterable[str] = ()) -> str:
        kind, content = tagged(path["args"] or {"angle_bracketed": {"args": [], "constraints": []}})
        if kind == "parenthesized":
            inner = replace(self, elided="'_")
            output = f" -> {inner.type(content['output'])}" if content["output"] else ""
            return f"{self.name(path['id'])}({listed(map(inner.type, content['inputs']))}){output}"
        arguments = [self.argument(argument) for argument in content["args"]]
        for constraint in content["constraints"]:
            kind, value = tagged(constraint["binding"])
            rule = (
                f" = {self.type(value['type'])}"
                if kind == "equality"
                else f": {self.bounds(value)}"
            )
            arguments.append(constraint["name"] + rule)
        return self.name(path["id"]) + listed([*arguments, *more], "<", ">")

    def argument(self, argument: Json) -> str:
        kind, content = tagged(argument)
        if kind == "const":
            return str(content["expr"])
        return self.lifetime(content) if kind == "lifetime" else self.type(content)

    def type(self, value: Json) -> str:
        kind, content = tagged(value)
        match kind:
            case "primitive" | "generic":
                return self.own_type if content == "Self" else str(content)
            case "resolved_path":
                return self.path(content)
            case "tuple":
                return tupled([self.type(part) for part in content])
            case "slice":
                return f"[{self.type(content)}]"
            case "array":
                return f"[{self.type(content['type'])}; {content['len']}]"
            case "borrowed_ref":
                lifetime = f"{self.lifetime(content['lifetime'])} ".removeprefix("'_ ")
                target = self.type(content["type"])
                is_sum = tagged(content["type"])[0] in ("dyn_trait", "impl_trait") and "+" in target
                mutable = "mut " * content["is_mutable"]
                return f"&{lifetime}{mutable}{f'({target})' if is_sum else target}"
            case "impl_trait":
                return f"impl {self.bounds(content)}"
            case "dyn_trait":
                traits = [self.path(each["trait"]) for each in content["traits"]]
                return "dyn " + " + ".join(filter(None, [*traits, content["lifetime"]]))
            case "function_pointer":
                return replace(self, elided="'_").pointer(content["sig"])
        raise ValueError(f"a type of the kind {kind} is not handled")

    def bounds(self, bounds: list[Json]) -> str:
        return " + ".join(map(self.bound, bounds))

    def bound(self, bound: Json) -> str:
        kind, content = tagged(bound)
        if kind == "outlives":
            return self.lifetime(content)
        if kind == "use":
            return f"use<{listed(tagged(captured)[1] for captured in content)}>"
        binder = listed((each["name"] for each in content["generic_params"]), "for<", "> ")
        maybe = "?" if content["modifier"] == "maybe" else ""
        return binder + maybe + self.path(content["trait"])

    def generics(self, *scopes: Json) -> tuple[list[str], str]:
        """The parameters of nested scopes, lifetimes first, and their `where` clause."""
        parameters, clauses = [], []
        for scope in scopes:
            for parameter in declared(scope):
                name, (kind, content) = parameter["name"], tagged(parameter["kind"])
                if kind == "const":
                    name = f"const {name}: {self.type(content['type'])}"
                elif bounds := content.get("outlives") or list(
                    map(self.bound, content.get("bounds", []))
                ):
                    clauses.append(f"{name}: {' + '.join(bounds)}")
                parameters.append(name)
            for predicate in scope["where_predicates"]:
                content = predicate["bound_predicate"]
                clauses.append(f"{self.type(content['type'])}: {self.bounds(content['bounds'])}")
        return sorted(parameters, key=lambda name: name[0] != "'"), listed(clauses, " where ")

    def signature(self, signature: Json) -> tuple[list[str], str]:
        """The inputs and the output. What is borrowed from `self` has the lifetime `'own`."""
        inputs = [self.type(value) for _, value in signature["inputs"]]
        if not signature["output"]:
            return inputs, ""
        writer = self
        first, value = signature["inputs"][0] if inputs else ("", {})
        if first == "self" and value.get("borrowed_ref", {"lifetime": ""})["lifetime"] is None:
            writer = replace(self, elided="'own")
            if "'own" in writer.type(signature["output"]):
                inputs[0] = writer.type(value)
        return inputs, f" -> {writer.type(signature['output'])}"

    def pointer(self, signature: Json) -> str:
        inputs, output = self.signature(signature)
        return "for<'own> " * ("'own" in output) + f"fn({listed(inputs)}){output}"


def declared(generics: Json) -> list[Json]:
    """The generic parameters but for those that `impl Trait` stands for."""
    return [p for p in generics["params"] if not p["kind"].get("type", {}).get("is_synthetic")]


def function(writer: Writer, path: str, item: Json, *scopes: Json) -> Iterator[str]:
    """A pointer to the function. A generic one has none, and is called with its own bounds."""
    content = item["inner"]["function"]
    signature, is_const = content["sig"], content["header"]["is_const"]
    parameters, clauses = writer.generics(*scopes, content["generics"])
    is_generic = bool(parameters) or mentions(signature, "impl_trait")
    if not is_generic:
        yield f"const _: {writer.pointer(signature)} = {path};"
    if is_generic or is_const:
        inputs, output = writer.signature(signature)
        generics = listed(["'own"] * ("'own" in output) + parameters, "<", ">")
        own = [p["name"] for p in declared(content["generics"]) if "lifetime" not in p["kind"]]
        names = [f"a{index}" for index in range(len(inputs))]
        typed = listed(f"{name}: {value}" for name, value in zip(names, inputs, strict=True))
        call = f"{path}{listed(own, '::<', '>')}({listed(names)})"
        yield f"{'const ' * is_const}fn @{generics}({typed}){output}{clauses} {{ {call} }}"


def fields(writer: Writer, path: str, item: Json, shape: Json | str) -> tuple[str, str]:
    """A pattern for a struct or a variant, and a block that checks its types and rebuilds it."""
    kind, content = tagged(shape)
    numbers = content if kind == "tuple" else content["fields"] if content else []
    members = [writer.crate.item(number) for number in numbers if number is not None]
    is_hidden = None in numbers or (isinstance(content, dict) and content["has_stripped_fields"])
    is_whole = is_exhaustive(item) and not is_hidden
    names = [f"a{member['name']}" if kind == "tuple" else member["name"] for member in members]
    if not content and is_whole:
        pattern = path
    elif kind == "tuple" and is_whole:
        pattern = f"{path}({listed(names)})"
    else:
        bound = [f"{name[1:]}: {name}" for name in names] if kind == "tuple" else names
        pattern = f"{path} {{ {listed(bound + ['..'] * (not is_whole))} }}"
    # Unlike references, raw pointers do not coerce through `Deref`.
    checks = [
        f"is::<{writer.type(member['inner']['struct_field'])}>(&raw const {name});"
        for name, member in zip(names, members, strict=True)
    ]
    if is_whole and members:
        checks.append(f"let _ = {pattern};")
    return pattern, f"{{ {' '.join(checks)} }}" if checks else "{}"


def data_type(writer: Writer, item: Json) -> Iterator[str]:
    """A match that takes a struct or an enum apart, with no `_` arm unless it may grow."""
    kind, content = tagged(item["inner"])
    name = writer.name(item["id"])
    own_type = name + listed((p["name"] for p in content["generics"]["params"]), "<", ">")
    writer = replace(writer, own_type=own_type)
    if kind == "struct":
        arms = [fields(writer, name, item, content["kind"])]
    else:
        arms = [
            fields(writer, f"{name}::{each['name']}", each, each["inner"]["variant"]["kind"])
            for each in map(writer.crate.item, content["variants"])
        ]
        if content["has_stripped_variants"] or not is_exhaustive(item):
            arms.append(("_", "{}"))
    parameters, clauses = writer.generics(content["generics"])
    body = " ".join(f"{pattern} => {block}" for pattern, block in arms)
    yield f"fn @{listed(parameters, '<', '>')}(it: {own_type}){clauses} {{ match it {{ {body} }} }}"


def trait(writer: Writer, item: Json) -> Iterator[str]:
    """Implements a trait with the fewest methods and with all, and calls each of them."""
    content, name = item["inner"]["trait"], writer.name(item["id"])
    methods = [writer.crate.item(number) for number in content["items"]]
    required = [method for method in methods if not method["inner"]["function"]["has_body"]]
    for chosen in (required, methods):
        yield f"const _: () = {{ struct Own; impl {name} for Own {{"
        for method in chosen:
            inner = method["inner"]["function"]
            parameters, clauses = writer.generics(inner["generics"])
            inputs = listed(
                f"{'self' if given == 'self' else '_'}: {writer.type(value)}"
                for given, value in inner["sig"]["inputs"]
            )
            output = f" -> {writer.type(inner['sig']['output'])}" if inner["sig"]["output"] else ""
            head = f"{method['name']}{listed(parameters, '<', '>')}({inputs}){output}{clauses}"
            yield f"    fn {head} {{ loop {{}} }}"
        yield "} };"
    if content["bounds"]:
        yield f"fn @(it: impl {name}) -> impl {writer.bounds(content['bounds'])} {{ it }}"
    if content["is_dyn_compatible"]:
        yield f"fn @(_: &dyn {name}) {{}}"
    bound = {"trait": {"id": item["id"], "args": None}, "generic_params": [], "modifier": "none"}
    own = {"name": "Own", "kind": {"type": {"bounds": [{"trait_bound": bound}]}}}
    for method in methods:
        path, scope = (
            f"<Own as {name}>::{method['name']}",
            {"params": [own], "where_predicates": []},
        )
        yield from function(replace(writer, own_type="Own"), path, method, scope)


def inherent(writer: Writer, content: Json) -> Iterator[str]:
    writer = replace(writer, own_type=replace(writer, elided="'any").type(content["for"]))
    scope = content["generics"]
    if "'any" in writer.own_type:
        scope = {**scope, "params": [{"name": "'any", "kind": {"lifetime": {}}}, *scope["params"]]}
    owner = f"<{writer.own_type}>" if "<" in writer.own_type else writer.own_type
    for item in map(writer.crate.item, content["items"]):
        if constant := item["inner"].get("assoc_const"):
            yield f"const _: {writer.type(constant['type'])} = {owner}::{item['name']};"
        else:
            yield from function(writer, f"{owner}::{item['name']}", item, scope)


def implementations(writer: Writer, blocks: list[Json]) -> Iterator[str]:
    """The methods and constants of `impl` blocks, and then the traits that they implement."""
    traits = defaultdict(list)
    for block in blocks:
        if not block["trait"]:
            yield from inherent(writer, block)
            continue
        is_unstable = writer.crate.definition(block["trait"]["id"])[-1] in UNSTABLE_TRAITS
        if is_unstable or block["blanket_impl"] or block["is_negative"]:
            continue
        inner = replace(writer, elided="'any")
        inner = replace(inner, own_type=inner.type(block["for"]))
        members = [writer.crate.item(number) for number in block["items"]]
        associated = [
            f"{member['name']} = {inner.type(member['inner']['assoc_type']['type'])}"
            for member in members
            if "assoc_type" in member["inner"]
        ]
        bound = inner.path(block["trait"], associated)
        parameters, clauses = inner.generics(block["generics"])
        generics = listed(["'any"] * ("'any" in bound + inner.own_type) + parameters, "<", ">")
        traits[f"{generics}(it: {inner.own_type})", clauses].append(bound)
    for (head, clauses), bounds in traits.items():
        yield f"fn @{head} -> impl {' + '.join(bounds)}{clauses} {{ it }}"


def uses_of(writer: Writer, path: str, item: Json) -> Iterator[str]:
    """Lines that use all of an item. `@` stands for a function's name, which does not matter."""
    kind, content = tagged(item["inner"])
    match kind:
        case "function":
            yield from function(writer, path, item)
        case "constant":
            yield f"const _: {writer.type(content['type'])} = {path};"
        case "type_alias":
            parameters = listed(writer.generics(content["generics"])[0], "<", ">")
            target = writer.type(content["type"])
            yield f"fn @{parameters}(it: {path}{parameters}) {{ is::<{target}>(&raw const it); }}"
        case "struct" | "enum":
            yield from data_type(writer, item)
            blocks = [writer.crate.item(number)["inner"]["impl"] for number in content["impls"]]
            yield from implementations(writer, blocks)
        case "trait":
            yield from trait(writer, item)
            blocks = [writer.crate.item(n)["inner"]["impl"] for n in content["implementations"]]
            yield from implementations(writer, blocks)
        case "module":
            pass
        case _:
            raise ValueError(f"{path} is a {kind}, which is not handled")


def program(documents: Iterable[Json]) -> str:
    """A module that uses every public item of these crates, by every path that leads to it."""
    exports = [
        (crate, path, item)
        for crate in map(Crate, documents)
        for path, item in crate.exports(crate.root, crate.root["name"])
    ]
    times = Counter(path.rpartition("::")[2] for _, path, _ in exports)
    names: dict[tuple[str, ...], str] = {}
    imports = defaultdict(list)
    for crate, path, item in exports:
        module, _, name = path.rpartition("::")
        is_short = times[name] == 1 and name[0].isupper()
        imports[module].append(name if is_short else f"{name} as _")
        if item:
            names.setdefault(crate.definition(item["id"]), name if is_short else path)
    lines = [f"use {module}::{{{listed(each)}}};" for module, each in imports.items()]
    lines.append("fn is<T>(_: *const T) {}")
    for crate, path, item in exports:
        if item and (uses := list(uses_of(Writer(crate, names), path, item))):
            lines += [f"// {path}", *uses]
    return "".join(line.replace("@", f"_{number}") + "\n" for number, line in enumerate(lines))
