"""Running a learner of the user's own in compiled code, with the returns that it earns in Python.

``__init__`` runs in Python. The attributes then go into a numba structure, whose methods are the
class's own. Wherever compiled code cannot follow the class, the seed starts again in Python.
"""

import copy
import inspect
import operator
import re
import time
import warnings
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache, partial, wraps
from types import CellType, CodeType, FunctionType, ModuleType
from typing import Any

import joblib
import numba
import numpy as np
from numba import types
from numba.core import compiler, compiler_machinery, ir, lowering, typed_passes
from numba.core.compiler_lock import global_compiler_lock
from numba.experimental import structref
from numba.extending import overload_attribute, overload_method
from numpy.random import Generator

from ._base.arrays import Floats
from ._base.interrupts import Stop, uninterrupted
from ._base.sampling import fill_beta
from .learners.extendable import beta, check_shapes, instructions
from .running.episodes import first_state, step
from .running.own import OwnLearner, OwnTraining, Shortcut

_FIRST_STEPS = 500  # how much of a class's first run is held to Python without a break
_SECONDS_PER_CALL = 0.05  # Ctrl-C waits for a compiled call to end
_LIBRARIES = ("builtins", "math", "numba", "numpy", "operator", "random")  # numba has its own
_DATA = (int, float, str, tuple, np.generic, np.ndarray, type(None))
_WARNED: dict[Any, Any] = {}  # so that a run warns once, and not for each seed


def compiled(learner: OwnLearner) -> Any:
    """The same learner, which :func:`run` compiles. It earns the same returns for the same seed.

    What cannot be compiled runs in Python, with a warning that names the line.
    :ref:`The manual <own-learner>` has the details.

    Args:
        learner: A class of your own, or a ``functools.partial`` of one.
    """
    if isinstance(learner, partial):
        return partial(compiled(learner.func), *learner.args, **learner.keywords)
    if not (isinstance(learner, type) and hasattr(learner, "act") and hasattr(learner, "learn")):
        raise ValueError(
            "compiled needs a class with `act` and `learn`, or a functools.partial of one, not "
            f"{learner!r}; the built-in learners are compiled already"
        )
    if issubclass(learner, _Compiled):
        return learner
    about = {"__module__": learner.__module__, "__doc__": learner.__doc__}
    return type(learner.__name__, (learner, _Compiled), about)


class _Unfit(Exception):
    """Compiled code cannot follow the class. It may come with a file and a line."""


class _Compiled(Shortcut):
    def _shortcut(self, training: OwnTraining, returns: Floats, values: Floats, stop: Stop) -> bool:
        try:
            _play(training, returns, values, stop)
        except _Unfit as unfit:
            reason, *place = unfit.args
            file, line = place or _own_place(type(self))
            message = f"{type(self).__name__} runs in Python, which is slower: {reason}"
            with global_compiler_lock:  # numba catches every thread's warnings while it compiles
                warnings.warn_explicit(message, UserWarning, file, line, registry=_WARNED)
            return False
        return True


def _own_place(kind: type) -> tuple[str, int]:
    """Where a class's first method is."""
    members = (member for each in kind.__mro__ for member in vars(each).values())
    code = next(member.__code__ for member in members if inspect.isfunction(member))
    return code.co_filename, code.co_firstlineno


# Playing, and holding compiled code to Python.


def _play(training: OwnTraining, returns: Floats, values: Floats, stop: Stop) -> None:
    """Play in short compiled calls. Play some episodes in Python too, from a copy, and compare."""
    K, shape = len(returns), training.mdp.shape
    training.allowed = np.array(training.allowed, order="C")  # one layout for every problem
    try:
        parts = _Survey(training.learner).found()
    except ValueError as error:
        raise _Unfit(_gist(error)) from None
    with global_compiler_lock:
        program = _program(*parts)
    checks = {K - 1}
    if shape not in program.checked:
        checks |= {*range(1 + _FIRST_STEPS // shape[0]), *(2**n for n in range(K.bit_length()))}
    k, batch = 0, 1
    while k < K and not stop.requested:
        if len(values):
            values[k] = training.policy_value()
        if k in checks:
            returns[k] = _checked_episode(program, training)
            k += 1
            continue
        end = min(k + batch, *(check for check in checks if check > k))
        began = time.perf_counter()
        program.play(training, returns[k:end])
        if time.perf_counter() - began < _SECONDS_PER_CALL / 4 and not len(values):
            batch = max(batch, 4 * (end - k))
        k = end
    if k == K:
        program.checked.add(shape)


def _checked_episode(program: "_Program", training: OwnTraining) -> float:
    try:
        twin = copy.deepcopy(training, {id(training.mdp): training.mdp})
    except TypeError as error:
        raise _Unfit(f"it cannot be copied, to check its compiled code ({error})") from None
    reward = np.zeros(1)
    program.play(training, reward)
    expected = twin.episode()
    pairs = {"the reward": (reward[0], expected)}
    for name in program.attributes:
        pairs[f"self.{name}"] = getattr(training.learner, name), getattr(twin.learner, name)
    for what, pair in pairs.items():
        if not _alike(*pair):
            raise _Unfit(
                f"{what} came out differently in compiled code, so run ALL its seeds again without "
                "rq.compiled. Does it take all its randomness from rng?"
            )
    return expected


def _alike(ours: Any, theirs: Any) -> bool:
    if isinstance(theirs, Generator):
        return str(ours.bit_generator.state) == str(theirs.bit_generator.state)
    if isinstance(theirs, tuple):
        return all(map(_alike, ours, theirs))
    if np.array_equal(ours, theirs):
        return True
    if np.shape(ours) != np.shape(theirs) or np.asarray(theirs).dtype.kind != "f":
        return False
    # NumPy adds up an array in another order, so the last digits may differ.
    return np.allclose(ours, theirs, rtol=1e-9, atol=1e-12, equal_nan=True)


# What a class's code reads. numba freezes globals, so a change to one must give a new program.


@dataclass(frozen=True)
class _Constant:
    digest: object
    value: Any = field(compare=False)

    def build(self) -> Any:
        return self.value


@dataclass(frozen=True)
class _Namespace:
    """A module or a base class, as in ``rq.plain.ReversedQ.mix(self, i, s, a)``."""

    members: tuple[tuple[str, Any], ...]

    def build(self) -> ModuleType:
        module = ModuleType("compiled")
        vars(module).update({name: member.build() for name, member in self.members})
        return module


@dataclass(frozen=True)
class _Function:
    code: CodeType
    scope: _Namespace
    defaults: _Constant
    closure: tuple[Any, ...]

    def plain(self) -> Any:
        cells = tuple(CellType(each.build()) for each in self.closure)
        return FunctionType(self.code, vars(self.scope.build()), None, self.defaults.value, cells)

    @lru_cache(maxsize=256)  # noqa: B019
    def build(self) -> Any:
        return numba.njit(no_cpython_wrapper=True, **_OPTIONS)(self.plain())


class _Survey:
    """The methods that ``act`` and ``learn`` reach, and the attributes that those use."""

    def __init__(self, learner: Any) -> None:
        self.learner, self.wanted, self.stored = learner, {"act", "learn"}, set[str]()

    def found(self) -> tuple[Any, ...]:
        methods, properties, attributes, seen = {}, {}, {}, set[str]()
        while left := sorted(self.wanted - seen):
            seen.update(left)
            for name in left:
                value = inspect.getattr_static(self.learner, name, ...)
                if isinstance(value, property):
                    properties[name] = self.describe(value.fget)
                elif inspect.isfunction(value) and name not in vars(self.learner):
                    methods[name] = self.describe(value)
                elif isinstance(value, (*_DATA, Generator)):
                    attributes[name] = numba.typeof(_attribute(self.learner, name))
        parts = methods.items(), properties.items(), attributes.items()
        return *map(tuple, parts), tuple(sorted(self.stored & attributes.keys()))

    def describe(self, value: Any, names: Any = (), inside: tuple[Any, ...] = ()) -> Any:
        if value is beta or value is reversed:
            value = _beta if value is beta else _reversed
        home = value.__name__ if inspect.ismodule(value) else getattr(value, "__module__", None)
        if str(home).split(".")[0] not in _LIBRARIES:
            if inspect.isfunction(value):
                return self.function(value, inside)
            if inspect.ismodule(value) or any(value is each for each in type(self.learner).__mro__):
                held = [name for name in sorted(names) if hasattr(value, name)]
                members = (self.describe(getattr(value, n), names - {n}, inside) for n in held)
                return _Namespace(tuple(zip(held, members, strict=True)))
        if isinstance(value, _DATA):
            return _Constant(joblib.hash(value), copy.copy(value))
        return _Constant(id(value), value)

    def function(self, function: Any, inside: tuple[Any, ...]) -> _Function:
        code = function.__code__
        outer, loaded, stored = _uses(code)
        if "super" in outer:
            fix = f"name the class, as in rq.plain.ReversedQ.{code.co_name}(self, …)"
            raise _Unfit(f"super() does not compile; {fix}", code.co_filename, outer["super"])
        if function in inside:
            raise _Unfit(f"{code.co_name} calls itself", code.co_filename, code.co_firstlineno)
        self.wanted |= loaded | stored
        self.stored |= stored
        describe = partial(self.describe, names=loaded, inside=(*inside, function))
        scope = {"reversed": reversed} | function.__globals__
        return _Function(
            code,
            _Namespace(tuple((name, describe(scope[name])) for name in outer if name in scope)),
            describe(function.__defaults__),
            tuple(describe(cell.cell_contents) for cell in function.__closure__ or ()),
        )


@lru_cache(maxsize=1024)
def _uses(code: CodeType) -> tuple[dict[str, int], frozenset[str], frozenset[str]]:
    """The globals that a function reads, with their lines, and the attributes read and set."""
    steps: list[Any] = list(instructions(code))
    return (
        {each.argval: each.positions.lineno for each in steps if each.opname == "LOAD_GLOBAL"},
        frozenset(each.argval for each in steps if each.opname in ("LOAD_ATTR", "LOAD_METHOD")),
        frozenset(each.argval for each in steps if each.opname == "STORE_ATTR"),
    )


def _attribute(learner: Any, name: str) -> Any:
    value = getattr(learner, name)
    if isinstance(value, np.ndarray) and name not in vars(learner):
        return np.broadcast_to(value, value.shape)  # read-only, since every seed shares it
    return value


def _beta(rng: Generator, a: float, b: float, size: int) -> Floats:
    check_shapes(a, b)
    out = np.empty(size)
    fill_beta(rng, float(a), float(b), out)
    return out


def _reversed(steps: range) -> range:
    last = steps.start + (len(steps) - 1) * steps.step
    return range(last, steps.start - steps.step, -steps.step)


# The compiler, which refuses what numba would get wrong without a word.


class _Lower(lowering.Lower):  # type: ignore[misc]
    def lower_inst(self, inst: Any) -> Any:
        if isinstance(inst, ir.SetAttr):
            held = self.fndesc.calltypes[inst].args[1]
            given = types.unliteral(self.typeof(inst.value.name))
            if given != held and not (held == types.float64 and given in types.integer_domain):
                reason = f"self.{inst.attr} starts as {held}, and is given {given} here"
                fix = "start it as that, such as 0.0 for 0"
                raise _Unfit(f"{reason}; {fix}", inst.loc.filename, inst.loc.line)
        if isinstance(inst, ir.StaticSetItem) and inst.index == slice(None):
            signature = self.fndesc.calltypes[inst]
            if signature.args[0] == signature.args[2] == types.float64[::1]:
                rows = [self.loadvar(each.name) for each in (inst.target, inst.value)]
                signature = types.none(*signature.args[::2])
                return self.context.compile_internal(self.builder, _copy_row, signature, rows)
        return super().lower_inst(inst)

    def lower_binop(self, kind: Any, expr: Any, op: Any) -> Any:
        """Work a whole number out in floats too, which catches 2 ** 64 and 2 ** -1."""
        exact = super().lower_binop(kind, expr, op)
        plain = getattr(operator, op.__name__.removeprefix("i"), None)
        sides = [(self.typeof(side.name), side.name) for side in (expr.lhs, expr.rhs)]
        if isinstance(kind, types.Integer) and plain in _IN_FLOATS:
            numbers = [self.context.cast(self.builder, exact, kind, types.float64)]
            for own, name in sides:
                value = self.loadvar(name)
                numbers.append(self.context.cast(self.builder, value, own, types.float64))
            signature = types.boolean(*[types.float64] * 3)
            wrong = self.context.compile_internal(
                self.builder, _IN_FLOATS[plain], signature, numbers
            )
            with self.builder.if_then(wrong, likely=False):
                reason = "this is no whole number of 64 bits; use floats, such as 2.0 for 2"
                self.return_exception(_Unfit, (reason, expr.loc.filename, expr.loc.line))
        return exact


def _copy_row(row: Floats, values: Floats) -> None:
    """``row[:] = values``. numba's own takes seconds to compile, for the sake of its message."""
    n, last = len(row), len(values) - 1
    if last not in (0, n - 1):
        raise ValueError("the shapes do not match")
    forward = row.ctypes.data <= values.ctypes.data  # the two may overlap
    for j in range(n) if forward else range(n - 1, -1, -1):
        row[j] = values[min(j, last)]


_IN_FLOATS = {  # whether c is not a op b
    operator.add: lambda c, a, b: abs(a + b - c) > 0.25,
    operator.sub: lambda c, a, b: abs(a - b - c) > 0.25,
    operator.mul: lambda c, a, b: abs(a * b - c) > 0.25,
    operator.pow: lambda c, a, b: b < 0 or abs(a**b - c) > 0.25,
    operator.lshift: lambda c, a, b: abs(a * 2.0**b - c) > 0.25,
}


@compiler_machinery.register_pass(mutates_CFG=True, analysis_only=False)
class _Lowering(typed_passes.NativeLowering):  # type: ignore[misc]
    _name = "reversedq_lowering"
    lowering_class = _Lower


class _Compiler(compiler.CompilerBase):  # type: ignore[misc]
    def define_pipelines(self) -> list[Any]:
        pipeline = compiler.DefaultPassBuilder.define_nopython_pipeline(self.state)
        at = [each for each, _ in pipeline.passes].index(typed_passes.NativeLowering)
        pipeline.passes[at] = _Lowering, "lowering, with checks"
        pipeline.finalize()
        return [pipeline]

    def compile_extra(self, function: Any) -> Any:
        """Report the innermost fault, before numba wraps it in those of its callers."""
        try:
            return super().compile_extra(function)
        except _Unfit:
            raise
        except Exception as error:
            file, line = function.__code__.co_filename, function.__code__.co_firstlineno
            if getattr(getattr(error, "loc", None), "filename", None) == file:
                line = error.loc.line  # type: ignore[attr-defined]
            raise _Unfit(_gist(error), file, line) from None


def _gist(error: Exception) -> str:
    text = re.sub(r"\x1b\[[\d;]*m", "", str(error))  # without its colours
    text = text.replace("NumPyRandomGeneratorType", "Generator")
    if unknown := re.search(r"attribute '(\w+)' of type self|setattr: \(self\)\.(\w+)", text):
        name = unknown[1] or unknown[2]
        return f"self.{name} must be a plain method, or a number or an array that __init__ sets"
    if call := re.search(r">>> (.*)", text):
        return f"numba cannot compile {call[1]}"
    said = [line for line in text.splitlines() if line and not line.startswith("Failed in")]
    return f"numba cannot compile this ({said[0] if said else type(error).__name__})"


_OPTIONS = {"pipeline_class": _Compiler, "boundscheck": True, "no_cfunc_wrapper": True}


def _episodes(self: Any, d: Any, allowed: Any, scale: Any, world: Any, returns: Floats) -> None:
    """``OwnTraining.episode``, for each of ``returns``."""
    (H, S, A), (low, width) = allowed.shape, scale
    for k in range(len(returns)):
        s, total = first_state(d, world), 0.0
        can_act = False
        for a in range(A):
            can_act |= allowed[0, s, a]
        states, actions, rewards = [s], [0][:0], [0.0][:0]
        for h in range(H if can_act else 0):
            a = self.act(h, s)
            if a < 0 or not allowed[h, s, a]:
                raise ValueError("act() returned an action that is not allowed")
            s, reward = step(d, h, s * A + a, world)
            states.append(s)
            actions.append(a)
            rewards.append((reward - low) / width)
            total += reward
            if s == S:
                break
        returns[k] = total
        if can_act:
            self.learn(states, actions, rewards, s == S)


_ENTRY = """
def entry(given, d, allowed, scale, world, returns):
    self = new(Self)
    [{every}] = given
    episodes(self, d, allowed, scale, world, returns)
    return ({stored})
"""


class _Program:
    """A class's compiled code. It is compiled when it first plays."""

    def __init__(self, methods: Any, properties: Any, attributes: Any, stored: Any) -> None:
        self.attributes, self.stored = [name for name, _ in attributes], stored
        self.checked: set[tuple[int, int, int]] = set()  # the shapes that have had a full check
        self.unfit: tuple[Any, ...] = ()
        kind = structref.register(type("Self", (types.StructRef,), {"__str__": lambda _: "self"}))
        for overload, members in ((overload_method, methods), (overload_attribute, properties)):
            for name, function in members:
                overload(kind, name, jit_options=_OPTIONS, strict=False)(_always(function.plain()))
        scope = {
            "new": structref.new,
            "Self": kind(attributes),
            "episodes": numba.njit(inline="always")(_episodes),
        }
        every, stored = ("".join(f"self.{n}, " for n in each) for each in (self.attributes, stored))
        exec(_ENTRY.format(every=every, stored=stored), scope)
        self.entry = numba.njit(nogil=True, **_OPTIONS)(scope["entry"])

    def play(self, training: OwnTraining, returns: Floats) -> None:
        given = tuple(_attribute(training.learner, name) for name in self.attributes)
        problem = training.mdp.dynamics, training.allowed, (training.low, training.width)
        if self.unfit:
            raise _Unfit(*self.unfit)
        try:
            with uninterrupted():
                changed = self.entry(given, *problem, training.world, returns)
        except _Unfit as unfit:
            if not self.entry.signatures:  # so that the other seeds do not try to compile it
                self.unfit = unfit.args
            raise
        except Exception as error:  # if the class is at fault, Python will name the line
            raise _Unfit(f"compiled, it stopped with {type(error).__name__}: {error}") from None
        vars(training.learner).update(zip(self.stored, changed, strict=True))


def _always(function: Any) -> Callable[..., Any]:
    return wraps(function)(lambda *given, **named: function)


_program = lru_cache(maxsize=32)(_Program)
