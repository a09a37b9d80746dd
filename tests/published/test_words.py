"""Labels that decide whether a row counts towards GDP. They are model-written, in the wording that offices use."""

import pytest

from iotxl.inputs.published.titles import units_of, year_of
from iotxl.inputs.published.words import COST, Hint, hints_in

LABELS = {
    Hint.PRODUCT_TAX: """
        Taxes less subsidies on products|Net taxes on products|Non-deductible VAT|Import duties|Taxes on imports
        Subsidies on products|Net commodity taxes|Other taxes on products|GST|D.21 - D.31|D21X31|D21_M_D31|TXS_INT_FNL
        Taxes less subsidies on products used in production|Taxes on intermediate inputs|Nettogütersteuern
        Impôts sur les produits|Impuestos a los productos|Impostos sobre produtos, líquidos de subsídios|ICMS
        Imposto de importação|Derechos de importación|Imposte meno contributi ai prodotti|Imposte nette sui prodotti
        Productgebonden belastingen|Produktskatter, netto|Skatter på produkter|Tuoteverot miinus tuotetukipalkkiot
        Daně z produktů|Čisté daně na produkty|Termékadók és támogatások egyenlege|Impozite pe produs
        Davki na proizvode|Ürün üzerindeki net vergiler|Налоги за вычетом субсидий на продукты|Φόροι επί των προϊόντων
        Thuế sản phẩm|순생산물세|Produktų mokesčiai|Produktu nodokļi|Neto-tootemaksud|Porezi na proizvode
    """,
    Hint.VALUE_ADDED: """
        Other taxes on production|Other net taxes on production|Taxes on production and imports, less subsidies
        Subsidies on production|Gross mixed income|Consumption of fixed capital|Employers' social contributions
        Value added excluding taxes on products|Income of the self-employed|Compensation of employees|D.29-D.39|B.2g
        Sonstige Produktionsabgaben abzüglich sonstige Subventionen|Autres subventions sur la production
        Impuestos netos sobre la producción|Outros impostos sobre a produção|Consumo de capital fijo|Salários
        Altre imposte nette sulla produzione|Niet-productgebonden belastingen|Andre produktionsskatter, netto
        Næringsskatter|Övriga produktionsskatter|Muut tuotantoverot|Ostatní čisté daně na výrobu|Egyéb termelési adók
        Üretim üzerindeki diğer net vergiler|Другие налоги на производство|生产税净额|기타생산세|Lønnskostnader
        Exploitatieoverschot (netto)|Remunerações|Redditi da lavoro dipendente|Impôts sur les salaires
    """,
    Hint.IMPORTS: """
        Imports|Use of imported products, cif|Intermediate imports|Non-competing imports|P.7|IMP_01T03|Importações
        Einfuhr|Invoer van goederen en diensten|Tuonti|Dovoz|Uvoz|İthalat|Импорт|Εισαγωγές|輸入|수입|الواردات
        Importazioni|Importuri|Imports of goods and services, excluding duties
    """,
    Hint.SATELLITE: """
        Employment (thousand persons)|Full-time equivalents|Hours worked|Number of employees|Erwerbstätige
        Puestos de trabajo remunerados|Personal ocupado asalariado|Fator trabalho (ocupações)|Occupati|従業者数
    """,
    Hint.NONE: "Total intermediate consumption including taxes on products|Output|Mining|Non-profit institutions",
}


@pytest.mark.parametrize("hint", LABELS)
def test_rows(hint):
    labels = [label for line in LABELS[hint].strip().splitlines() for label in line.strip().split("|")]
    found = {label: hints_in(label) & (COST | Hint.SATELLITE) for label in labels}
    assert {label: other for label, other in found.items() if other != hint} == {}


@pytest.mark.parametrize(
    ("titles", "year", "units"),
    [
        (["Input-output table 2019", "(SIC 2007 basis)", "All in £ millions"], 2019, "£ millions"),
        (["Input-Output-Tabelle 2020 (Revision 2019, Stand: August 2023)", "Mill. EUR"], 2020, "Mill. EUR"),
        (["Matriz 2018, base 2013", "Millones de pesos"], 2018, "Millones de pesos"),
        (["Tables for 1998-2019"], None, ""),
    ],
)
def test_titles(titles, year, units):
    assert (year_of(titles), units_of(titles)) == (year, units)
