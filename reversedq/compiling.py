"""Running a learner of the user's own in compiled code, with the returns that it earns in Python.

``__init__`` runs in Python. The attributes then go into a numba structure, whose methods are the
class's own. Wherever compiled code cannot follow the class, the seed starts again in Python. So it
does under a numba that lacks one of the private or experimental parts that are used here.
"""

import copy
import inspect
import operator
import re
import threading
import time
import warnings
from functools import cache, lru_cache, partial, wraps
from types import CodeType, FunctionType, ModuleType
from typing import Any

import joblib
import numba
import numpy as np
from numba import types
from numpy.random import Generator

from ._base.arrays import Floats
from ._base.interrupts import Stop, uninterrupted
from ._base.sampling import fill_beta
from .learners.extendable import beta, check_shapes, instructions
from .running.episodes import first_state, step
from .running.own import OwnLearner, OwnTraining, Shortcut

try:
    from numba.core.compiler_lock import global_compiler_lock as _lock
except ImportError:
    _lock = threading.RLock()

_FIRST_STEPS = 500  # how much of a class's first run is held to Python without a break
_SHORT_CALL = 0.01  # seconds. Calls grow until they pass this, and Ctrl-C waits for one to end
_LIBRARIES = ("builtins", "math", "numba", "numpy", "operator", "random")  # numba has its own
_DATA = (int, float, str, tuple, np.generic, np.ndarray, type(None))
_PROGRAMS: dict[tuple[Any, ...], "_Program"] = {}
_WARNED: dict[Any, Any] = {}  # so that a run does not warn for each seed


def compiled(learner: OwnLearner) -> Any:
    """The same learner, which :func:`run` compiles. It earns the same returns for the same seed.

    What cannot be compiled runs in Python, with a warning that names the line.
    :ref:`The manual <compiling>` has the details.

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
    """Compiled code cannot follow the class. The reason may come with a file and a line."""


class _Compiled(Shortcut):
    def _shortcut(self, training: OwnTraining, returns: Floats, values: Floats, stop: Stop) -> bool:
        try:
            _play(training, returns, values, stop)
        except _Unfit as unfit:
            _warn(type(self), *unfit.args)
            return False
        return True


def _warn(kind: type, reason: str, file: str = "", line: int = 0) -> None:
    """Warn at the line that is at fault, or else at the class's first method."""
    if not file:
        members = (member for each in kind.__mro__ for member in vars(each).values())
        code = next(filter(inspect.isfunction, members)).__code__
        file, line = code.co_filename, code.co_firstlineno
    message = f"{kind.__name__} runs in Python, which is slower: {reason}"
    with _lock:  # numba catches every thread's warnings while it compiles
        warnings.warn_explicit(message, UserWarning, file, line, registry=_WARNED)


def _play(training: OwnTraining, returns: Floats, values: Floats, stop: Stop) -> None:
    """Play in short compiled calls, and hold some of the episodes to Python."""
    program = _program_for(training.learner)
    training.allowed = np.array(training.allowed, order="C")  # or each layout would be compiled
    K = len(returns)
    shape = training.mdp.shape
    checks = {K - 1}
    if shape not in program.checked:
        checks.update(range(1 + _FIRST_STEPS // shape[0]))
        checks.update(2**n for n in range(K.bit_length()))
    k = 0
    batch = 1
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
        if time.perf_counter() - began < _SHORT_CALL and not len(values):
            batch = max(batch, 4 * (end - k))
        k = end
    if k == K:
        program.checked.add(shape)


def _checked_episode(program: "_Program", training: OwnTraining) -> float:
    """Play one episode compiled, and again in Python from a copy. Compare what they leave."""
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
    """Equal but for a float's last digits, since NumPy adds up an array in another order."""
    if isinstance(theirs, Generator):
        return str(ours.bit_generator.state) == str(theirs.bit_generator.state)
    if isinstance(theirs, tuple):
        return all(map(_alike, ours, theirs))
    if np.array_equal(ours, theirs):
        return True
    floats = np.asarray(theirs).dtype.kind == "f" and np.shape(ours) == np.shape(theirs)
    return floats and np.allclose(ours, theirs, rtol=1e-9, atol=1e-12, equal_nan=True)


def _program_for(learner: Any) -> "_Program":
    """The learner's program, which is new if anything that would be compiled into it is."""
    try:
        with _lock:
            survey = _Survey(learner)
            key = (*survey.frozen, *survey.attributes.items())
            if key not in _PROGRAMS:
                _PROGRAMS[key] = _Program(survey)
            return _PROGRAMS[key]
    except (ImportError, AttributeError, TypeError, ValueError) as error:
        raise _Unfit(_gist(error)) from None


class _Survey:
    """The methods that ``act`` and ``learn`` reach, ready for numba, and the attributes used."""

    def __init__(self, learner: Any) -> None:
        self.bases = type(learner).__mro__
        self.methods: dict[str, Any] = {}
        self.attributes: dict[str, Any] = {}  # each one's numba type
        self.frozen: list[Any] = []  # the code and the globals, which numba compiles in
        self.stored: set[str] = set()
        self.wanted = ["act", "learn"]
        for name in self.wanted:  # which grows as we go
            value = inspect.getattr_static(learner, name, ...)
            if inspect.isfunction(value) and name not in vars(learner):
                self.frozen.append(name)
                self.methods[name] = self.function(value)
            elif isinstance(value, (*_DATA, Generator)):
                self.attributes[name] = numba.typeof(_attribute(learner, name))

    def function(self, function: Any, callers: tuple[Any, ...] = ()) -> FunctionType:
        """A copy of a function, whose globals are those that numba can use."""
        code = function.__code__
        outer, loaded, stored = _names_in(code)
        if "super" in outer:
            fix = f"name the class, as in rq.plain.ReversedQ.{code.co_name}(self, …)"
            raise _Unfit(f"super() does not compile; {fix}", code.co_filename, outer["super"])
        if function in callers or function.__closure__:
            reason = f"{code.co_name} calls itself, or reads a variable of a function around it"
            raise _Unfit(reason, code.co_filename, code.co_firstlineno)
        self.frozen.append(code)
        self.wanted += sorted((loaded | stored).difference(self.wanted))
        self.stored |= stored
        convert = partial(self.convert, names=loaded, callers=(*callers, function))
        usual = {"reversed": reversed} | function.__globals__
        scope = {name: convert(usual[name]) for name in outer if name in usual}
        scope["__name__"] = __name__
        return FunctionType(code, scope, None, convert(function.__defaults__))

    def convert(self, value: Any, names: frozenset[str], callers: tuple[Any, ...]) -> Any:
        """What stands for a global. A module or a base class keeps the members with these names."""
        if value is beta:
            value = _beta
        elif value is reversed:
            value = _reversed
        home = value.__name__ if inspect.ismodule(value) else getattr(value, "__module__", None)
        if str(home).split(".")[0] not in _LIBRARIES:
            if inspect.isfunction(value):
                function = self.function(value, callers)
                return numba.njit(function, no_cpython_wrapper=True, **_options())
            if inspect.ismodule(value) or (isinstance(value, type) and value in self.bases):
                members = ModuleType("compiled")
                for name in sorted(name for name in names if hasattr(value, name)):
                    self.frozen.append(name)
                    member = self.convert(getattr(value, name), names - {name}, callers)
                    setattr(members, name, member)
                return members
        if isinstance(value, _DATA):
            self.frozen.append(joblib.hash(value))
            return copy.copy(value)
        self.frozen.append(id(value))
        return value


@lru_cache(maxsize=1024)
def _names_in(code: CodeType) -> tuple[dict[str, int], frozenset[str], frozenset[str]]:
    """The globals that a function reads, with their lines, and the attributes read and set."""
    steps: list[Any] = list(instructions(code))
    return (
        {each.argval: each.positions.lineno for each in steps if each.opname == "LOAD_GLOBAL"},
        frozenset(each.argval for each in steps if each.opname in ("LOAD_ATTR", "LOAD_METHOD")),
        frozenset(each.argval for each in steps if each.opname == "STORE_ATTR"),
    )


def _attribute(learner: Any, name: str) -> Any:
    """An attribute's value. An array of the class's is read-only, since every seed shares it."""
    value = getattr(learner, name)
    if isinstance(value, np.ndarray) and name not in vars(learner):
        return np.broadcast_to(value, value.shape)
    return value


def _beta(rng: Generator, a: float, b: float, size: int) -> Floats:
    check_shapes(a, b)
    out = np.empty(size)
    fill_beta(rng, float(a), float(b), out)
    return out


def _reversed(steps: range) -> range:
    last = steps.start + (len(steps) - 1) * steps.step
    return range(last, steps.start - steps.step, -steps.step)


_ENTRY = """
def entry(given, d, allowed, low, width, world, returns):
    self = new(Self)
    [{every}] = given
    episodes(self, d, allowed, low, width, world, returns)
    return ({stored})
"""


class _Program:
    """A class's code for numba, which compiles it when it first plays."""

    def __init__(self, survey: _Survey) -> None:
        from numba.experimental import structref

        self.attributes = list(survey.attributes)
        self.stored = [name for name in self.attributes if name in survey.stored]
        self.checked: set[tuple[int, int, int]] = set()  # the shapes that have had a full check
        self.unfit: tuple[Any, ...] = ()  # why it does not compile, if so
        kind = structref.register(type("Self", (types.StructRef,), {"__str__": lambda _: "self"}))
        for name, method in survey.methods.items():
            _add_method(kind, name, method)
        scope = {
            "new": structref.new,
            "Self": kind(list(survey.attributes.items())),
            "episodes": numba.njit(_episodes, inline="always"),
        }
        every = "".join(f"self.{name}, " for name in self.attributes)
        stored = "".join(f"self.{name}, " for name in self.stored)
        exec(_ENTRY.format(every=every, stored=stored), scope)
        self.entry = numba.njit(scope["entry"], nogil=True, **_options())

    def play(self, training: OwnTraining, returns: Floats) -> None:
        """Play an episode for each of ``returns``, and leave the learner as Python would."""
        if self.unfit:
            raise _Unfit(*self.unfit)
        given = tuple(_attribute(training.learner, name) for name in self.attributes)
        problem = training.mdp.dynamics, training.allowed, training.low, training.width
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


def _add_method(kind: type, name: str, method: Any) -> None:
    add = numba.extending.overload_method(kind, name, jit_options=_options(), strict=False)
    add(wraps(method)(lambda *given, **named: method))  # whatever the arguments' types


def _episodes(
    self: Any, d: Any, allowed: Any, low: float, width: float, world: Any, returns: Floats
) -> None:
    """``OwnTraining.episode``, for each of ``returns``, which start at 0."""
    H, S, A = allowed.shape
    for k in range(len(returns)):
        s = first_state(d, world)
        if not allowed[0, s].any():
            continue
        states, actions, rewards = [s], [], []
        for h in range(H):
            a = self.act(h, s)
            if a < 0 or not allowed[h, s, a]:
                raise ValueError("act() returned an action that is not allowed")
            s, reward = step(d, h, s * A + a, world)
            states.append(s)
            actions.append(a)
            rewards.append((reward - low) / width)
            returns[k] += reward
            if s == S:
                break
        self.learn(states, actions, rewards, s == S)


@cache
def _options() -> dict[str, Any]:
    """numba's options, with a compiler that refuses what numba would get wrong without a word."""
    from numba.core import compiler, compiler_machinery, ir, lowering, typed_passes

    class Lower(lowering.Lower):  # type: ignore[misc]
        def lower_inst(self, inst: Any) -> Any:
            if isinstance(inst, ir.SetAttr):
                _check_assignment(self, inst)
            if isinstance(inst, ir.StaticSetItem) and inst.index == slice(None):
                into, _, given = self.fndesc.calltypes[inst].args
                if into == given == types.float64[::1]:
                    rows = [self.loadvar(inst.target.name), self.loadvar(inst.value.name)]
                    call = partial(self.context.compile_internal, self.builder)
                    return call(_copy_row, types.none(into, given), rows)
            return super().lower_inst(inst)

        def lower_binop(self, kind: Any, expr: Any, op: Any) -> Any:
            result = super().lower_binop(kind, expr, op)
            if isinstance(kind, types.Integer) and op in _DIFFERS:
                _check_whole_number(self, expr, op, result, kind)
            return result

    @compiler_machinery.register_pass(mutates_CFG=True, analysis_only=False)
    class Lowering(typed_passes.NativeLowering):  # type: ignore[misc]
        _name = "reversedq_lowering"
        lowering_class = Lower

    class Compiler(compiler.CompilerBase):  # type: ignore[misc]
        def define_pipelines(self) -> list[Any]:
            pipeline = compiler.DefaultPassBuilder.define_nopython_pipeline(self.state)
            at = [each for each, _ in pipeline.passes].index(typed_passes.NativeLowering)
            pipeline.passes[at] = Lowering, "lowering, with checks"
            pipeline.finalize()
            return [pipeline]

        def compile_extra(self, function: Any) -> Any:
            """Report the innermost fault, before numba wraps it in those of its callers."""
            try:
                return super().compile_extra(function)
            except _Unfit:
                raise
            except Exception as error:
                code = function.__code__
                place = getattr(error, "loc", None)
                line = code.co_firstlineno
                if place is not None and place.filename == code.co_filename:
                    line = place.line
                raise _Unfit(_gist(error), code.co_filename, line) from None

    for_speed = {"forceinline": True, "no_cfunc_wrapper": True}
    return {"pipeline_class": Compiler, "boundscheck": True, **for_speed}


def _check_assignment(lower: Any, inst: Any) -> None:
    """Refuse to put 0.5 in an attribute that started as 0, where numba would store 0."""
    held = lower.fndesc.calltypes[inst].args[1]
    given = types.unliteral(lower.typeof(inst.value.name))
    if given != held and not (held == types.float64 and given in types.integer_domain):
        reason = f"self.{inst.attr} starts as {held}, and is given {given} here"
        fix = "start it as that, such as 0.0 for 0"
        raise _Unfit(f"{reason}; {fix}", inst.loc.filename, inst.loc.line)


_DIFFERS = {  # whether c is not a op b
    **dict.fromkeys([operator.add, operator.iadd], lambda c, a, b: a + b != c),
    **dict.fromkeys([operator.sub, operator.isub], lambda c, a, b: a - b != c),
    **dict.fromkeys([operator.mul, operator.imul], lambda c, a, b: a * b != c),
    **dict.fromkeys([operator.pow, operator.ipow], lambda c, a, b: b < 0 or a**b != c),
    **dict.fromkeys([operator.lshift, operator.ilshift], lambda c, a, b: a * 2.0**b != c),
}


def _check_whole_number(lower: Any, expr: Any, op: Any, result: Any, kind: Any) -> None:
    """Have compiled code work a whole number out in floats too, to catch 2 ** 64 and 2 ** -1."""
    cast = partial(lower.context.cast, lower.builder)
    numbers = [cast(result, kind, types.float64)]
    for side in (expr.lhs, expr.rhs):
        numbers.append(cast(lower.loadvar(side.name), lower.typeof(side.name), types.float64))
    signature = types.boolean(types.float64, types.float64, types.float64)
    wrong = lower.context.compile_internal(lower.builder, _DIFFERS[op], signature, numbers)
    with lower.builder.if_then(wrong, likely=False):
        reason = "this is no whole number of 64 bits; use floats, such as 2.0 for 2"
        lower.return_exception(_Unfit, (reason, expr.loc.filename, expr.loc.line))


def _copy_row(row: Floats, values: Floats) -> None:
    """``row[:] = values``. numba's own takes seconds to compile, for the sake of its message."""
    n = len(row)
    if len(values) != n:
        raise ValueError("the lengths differ")
    forward = row.ctypes.data <= values.ctypes.data  # the two may overlap
    for j in range(n) if forward else range(n - 1, -1, -1):
        row[j] = values[j]


def _gist(error: Exception) -> str:
    """What one of numba's long errors comes to."""
    text = re.sub(r"\x1b\[[\d;]*m", "", str(error))  # without its colours
    text = text.replace("NumPyRandomGeneratorType", "Generator")
    unknown = re.search(r"attribute '(\w+)' of type self|setattr: \(self\)\.(\w+)", text)
    if unknown:
        name = unknown[1] or unknown[2]
        return f"self.{name} must be a plain method, or a number or an array that __init__ sets"
    calls = re.findall(r">>> (.*)", text)
    said = [line for line in text.splitlines() if line and not line.startswith("Failed in")]
    return f"numba cannot compile this: {[*calls, *said, type(error).__name__][0]}"
