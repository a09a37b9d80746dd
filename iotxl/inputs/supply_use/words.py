"""What titles and labels say about supply and use tables, beyond `published.words`. The lists are model-written."""

from iotxl.inputs.published.frame import Line
from iotxl.inputs.published.words import Hint, says

ANY_TAX = Hint.TAX | Hint.PRODUCT_TAX

CONSTANT_PRICES = r"""
previous years?( s)? prices, prices of (the )?previous, constant (\d+ )?prices, chain(ed)? (linked|volume), \bpyp\b
\bpyp m, precios (constantes|del año anterior|(de |del año )?\d{4}), preços (constantes|do ano anterior), vorjahrespreis
prix (constants|de l année précédente), prezzi dell anno precedente, prijzen van het voorgaande, faste priser
fasta priser, постоянных ценах, ценах предыдущего, harga konstan, 実質, 不变价, 불변
"""
CURRENT_PRICES = (
    r"current, corrientes, correntes, courants, correnti, jeweilige, lopende, løbende, löpande, текущих, 名目"
)
SHARES = r"^(in )?(per ?cent|share|porcentaje|anteil|pct)s?\b"
SUBSIDIES = (
    r"subsid, subven, субсиди, dotac, tukipalk, támogatás, επιδοτ, إعانات, 補助金, 补贴, 보조금, ^(d ?3[19]?|sub)$"
)
TAXES = r"""
\btax, \bdut(y|ies), steuer, impôt, impuesto, impost, belasting, skatt, afgift, verot, podat, \bdan[eě]\b, adók, pajak
vergi, налог, податки, φόροι, ضرائب, 税, 稅, 물세, 생산세, \bnet
"""
ADJUSTMENTS = r"""
\bc ?[ia] ?f\b.*\bf ?[oa] ?b\b, сиф фоб, за рубежом, нерезидент, compras directas, compras diretas
correction territoriale, achats directs, acquisti diretti, ulkomail, i udlandet, i utlandet, utomlands, v zahraničí
za granicą, nerezident, in het buitenland, niet ingezetenen, purchases on the domestic territory
^(adj p ?[67]|op n?res)$
"""
USE_TABLE = r"""
\buse (table|matrix), use of (commodities|products), combined use, ^use$, verwendungstabelle, tableau des emplois
tabla de destino, utilización, tabela de usos, usos de bens, tavola degli impieghi, gebruikstabel, wykorzystani
использовани, 使用表, 사용표
"""
SYMMETRIC = r"symmetri, simetric, (industry|product|commodity) (by|x) \1, \b(ixi|pxp|siot)\b, input output"
PRODUCTS = r"\bproducts?\b, commodit, güter, produits, productos, produtos, prodotti, tuotteet, продук"
INDUSTRIES = r"industries, activities, wirtschaftsbereiche, branches, actividades, atividades, toimialat, отрасл"


def line_says(words: str, line: Line) -> bool:
    return any(says(words, label) for label in line.labels)


def is_adjustment(line: Line) -> bool:
    """Whether a line is the cif/fob adjustment, or purchases by residents abroad or by visitors."""
    return bool(line.hints & Hint.ABROAD) or line_says(ADJUSTMENTS, line)


def is_tax(line: Line) -> bool:
    """Whether a line is a tax or subsidy of any kind, even one that would count as value added."""
    return bool(line.hints & ANY_TAX) or line_says(SUBSIDIES, line) or line_says(r"impost, impuesto, \btax", line)


def is_deduction(line: Line) -> bool:
    """Whether a line is one that offices print with either sign, and that is to be taken off."""
    only_subsidies = line_says(SUBSIDIES, line) and not line_says(TAXES, line)
    return only_subsidies or line_says(r"^(less|minus|menos|moins|abzüglich)\b", line)
