"""Polynomials between SymPy and the solver's syntax.

Neither direction uses SymPy's printer or parser: the printer writes pi and I as plain names, which the solver
would take for variables, and the parser runs its input as Python.
"""

import re
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from typing import Any

import sympy

from .backends import RealgeoError

Expression = Any  # a SymPy expression, a number or a string
Constraints = Any  # a relation, an expression that is to be 0, a string, or several of them

# SymPy drops `x > 0` from a list where x is declared positive, so such declarations become constraints.
_ASSUMPTIONS = {"is_positive": ">", "is_negative": "<", "is_nonnegative": ">=", "is_nonpositive": "<=",
                "is_nonzero": "!="}


def rational(text: str) -> sympy.Rational:
    """By way of Decimal, since int() refuses very long strings."""
    return sympy.Rational(*(int(Decimal(part)) for part in text.split("/")))


class Names:
    """The symbols of one problem, by the names that the solver knows them under."""

    def __init__(self) -> None:
        self._symbols: dict[str, sympy.Symbol] = {}

    def symbol(self, name: str) -> sympy.Symbol:
        return self._symbols.get(name, sympy.Symbol(name))

    def _name(self, symbol: sympy.Symbol) -> str:
        if symbol.is_rational or symbol.is_real is False:
            raise RealgeoError("invalid_problem", f"{symbol} is declared integer, rational or not real")
        name: str = symbol.name
        if not re.fullmatch(r"[^\W\d]\w*", name) or not name.isidentifier():
            name = "_" + name.encode().hex()
        if self._symbols.setdefault(name, symbol) != symbol:
            raise RealgeoError("invalid_problem", f"two different symbols are called {symbol.name}")
        return name

    def write(self, value: Expression) -> str:
        if isinstance(value, str):
            return value
        value = sympy.sympify(value, strict=True) if not isinstance(value, Fraction) else sympy.Rational(value)
        if isinstance(value, sympy.Poly):
            value = value.as_expr()
        if value.is_Symbol:
            return self._name(value)
        if value.is_Rational:
            return f"({Decimal(value.p):f}/{Decimal(value.q):f})"
        if value.is_Float:  # 0.1 means 1/10, as it does in a string
            return f"({float(value)!r})" if sympy.Float(float(value)) == value != 0 else f"({value})"
        if value.is_Add or value.is_Mul:
            return "(" + ("+" if value.is_Add else "*").join(map(self.write, value.args)) + ")"
        if value.is_Pow and value.exp.is_Integer and value.exp >= 0:
            return f"({self.write(value.base)}^{value.exp})"
        raise RealgeoError("not_polynomial", f"{value} is not a polynomial with rational coefficients")

    def write_names(self, symbols: Iterable[Expression] | Expression) -> list[str]:
        if isinstance(symbols, str):
            return symbols.replace(",", " ").split()
        return [self.write(symbol) for symbol in (symbols if isinstance(symbols, Iterable) else [symbols])]

    def write_relations(self, relations: Constraints) -> list[str]:
        if isinstance(relations, bool):
            raise RealgeoError("invalid_problem", f"a constraint is just {relations}: Python's == and != compare "
                                                  "at once, so write sympy.Eq(a, b) or sympy.Ne(a, b)")
        if isinstance(relations, sympy.And):
            relations = relations.args
        if isinstance(relations, Iterable) and not isinstance(relations, str):
            return [text for relation in relations for text in self.write_relations(relation)]
        if relations is sympy.true or relations is sympy.false:
            return [] if relations else ["1 = 0"]
        if isinstance(relations, sympy.Rel):
            return [f"{self.write(relations.lhs)} {relations.rel_op} {self.write(relations.rhs)}"]
        return [self.write(relations)]

    def assumed_relations(self) -> list[str]:
        signs = {name: next((op for fact, op in _ASSUMPTIONS.items() if getattr(symbol, fact)), None)
                 for name, symbol in self._symbols.items()}
        return [f"{name} {op} 0" for name, op in signs.items() if op]

    def read(self, text: str) -> sympy.Expr:
        """A polynomial of a result."""
        tokens = ["", *reversed(re.findall(r"[-+*/^()]|[^-+*/^()\s]+", text))]

        def factor() -> sympy.Expr:
            token = tokens.pop()
            if token in ("+", "-"):
                return factor() * (1 if token == "+" else -1)
            if token == "(":
                base = total()
                tokens.pop()
            else:
                base = rational(token) if token[0].isdigit() else self.symbol(token)
            return base ** factor() if tokens[-1] == "^" and tokens.pop() else base

        def product() -> sympy.Expr:
            value = factor()
            while tokens[-1] in ("*", "/"):
                value = value * factor() if tokens.pop() == "*" else value / factor()
            return value

        def total() -> sympy.Expr:
            terms = [product()]
            while tokens[-1] in ("+", "-"):
                terms.append(product())
            return sympy.Add(*terms)

        return total()
