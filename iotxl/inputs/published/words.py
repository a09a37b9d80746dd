"""What a label suggests about its row or column, in many languages and in ESA and SNA codes."""

import re
import unicodedata
from enum import Flag, auto
from functools import cache, lru_cache


class Hint(Flag):
    NONE = 0
    TOTAL = auto()  # a total of any kind, output included
    SUPPLY = auto()  # output plus imports
    PART = auto()  # "of which", or another memo item
    VALUE_ADDED = auto()
    IMPORTS = auto()
    ABROAD = auto()  # cif/fob and tourism adjustments, which go with imports
    PRODUCT_TAX = auto()
    TAX = auto()  # a tax or subsidy that does not say on what
    SATELLITE = auto()
    DEMAND = auto()
    MARGIN = auto()
    LESS = auto()


COST = Hint.VALUE_ADDED | Hint.IMPORTS | Hint.ABROAD | Hint.PRODUCT_TAX | Hint.TAX

# Each pattern is a list of alternatives, separated by commas or line ends, and matched against a folded label.
_TOTAL = r"""
\btota[al], \btotais, \bsub ?tota, \bsum(me|ma|a)?\b, \bsoma\b, \bsomme\b, gesamt, zusammen, ^ensemble, \bi ?alt\b
yhteensä, ogółem, \brazem, celkem, \bspolu\b, összes, \bukupn, \bskupaj, \bkokku, \bkopā, iš viso, toplam, jumlah
\btổng, всего, итого, усього, всього, разом, \bобщо, укупн, σύνολο, مجموع, جمالي, جمع, סך, รวม, [计計계]$, 合计, 合計
^总, ^總, ^총, 生産額, 产出, 산출, intermediate (use|consumption|demand|input|purchase|sale), ^vorleistungen
(consumo|demanda|consommation|consumi|emplois)s? interm, промежуточн
^(gross |domestic |industry |australian )?(output|production)( at| value| basic| bp| x|$), produktionswert
^produ(ccion|cao|zione|ctie|ktion|ksjon)( a | au | ai | bruta| interna|$), valor (bruto )?d[ea] (la )?produ, ^выпуск
^випуск, ^tuotos, produkcja globalna, ^kibocsátás, ^çıktı, ^(go|x|vbp|tu|tfu|p ?1|p ?2|ii fob|ttl int fnl)$
^(tubp|finubp|supbp|p2pp|p2 adj|t[su] [bp]p|tfinu|tout)$
"""
_SUPPLY = r"""
supply, resources, aufkommen, oferta, \boffre\b, ressources, risorse, recursos, aanbod, tilgang, tillgång, tarjonta
podaż, zdroje, forrás, \barz\b, ресурс, προσφορά, penyediaan, العرض, 供給, 供给, 공급, ^(supbp|ts [bp]p)$
"""
_PART = r"""
^sales less costs$, ^(balance )?check( sum)?$
\bof which, ^o w\b, thereof, ^memo(randum)?\b, ^darunter, ^dar\b, ^dont\b, de l[oa]s? (cual|que), ^del cual, ^di cui
^waarvan, ^d[oa]s? qua(l|is), ^heraf, ^herav, ^varav, ^därav, ^josta, ^w tym, ^z toho, ^ebből, ^od tega, ^od toga
^din care, в том числе, ^из них, у тому числі, εκ των οποίων, ^منها, ^うち, ^其中, 再掲
"""
_ALL_INCOMES = r"""
value ?added, added value, wertschöpfung, valeur ajoutée, valor (agregado|añadido|adicionado|acrescentado)
valore aggiunto, toegevoegde waarde, værditilvækst, bruttoprodukt, förädlingsvärde, arvonlisä, wartość dodana
p[rř]idaná hodnota, hozzáadott érték, valoarea? adăugată, dodana vrednost, dodana vrijednost, lisandväärtus
pievienotā vērtība, pridėtinė vertė, katma değer, nilai tambah, giá trị (gia tăng|tăng thêm), добавлен+ая стоимост
добавена стойност, додана вартість, προστιθέμενη, قيمة المضافة, ارزش افزوده, ערך מוסף, มูลค่าเพิ่ม, 付加価値, 增加值
附加價值, 부가가치, ^(gva|valu|b ?1 ?g)$
"""
_INCOMES = r"""
compensation, \bwage, salar, surplus, mixed income, fixed capital$, depreciation, (?<!non )\bprofits?$, gross profit
consumption of fixed, capital consumption, ^labou?r$, labou?r (income|cost), ^capital$, capital income, ^rents?$
social (security )?contrib, employers? .*contrib, \bgross domestic product, employee income, dividend, entgelt, löhne
überschuss, abschreibung, rémunér, remuner, excédent, exceden, revenu mixte, capital fi[xj], sueldo, ingreso mixto
renta mixta, rendimento misto, cotisation, cotizacion, contribui, redditi, retribuzion, risultato .*gestione
ammortament, amortiza, beloning, \blonen, overschot, afschrijving, sociale (premies|lasten), aflønning, overskud
restindkomst, lønn, driftsresultat, kapitalslit, \blöner, överskott, kapitalförslit, palkansaaja, palkat, ylijäämä
kuluminen, wynagrodz, związane z zatrudn, nadwyżka, amortyzacja, náhrady zam, odmeny zam, mzdy, p[rř]ebyt[eo]k
spot[rř]eba fixn, munkavállalói jöv, \bbérek, működési eredmény, értékcsökken, sredstva za zaposl, naknade zapos
presežek, poslovni višak, hüvitis, ülejääk, atlīdzība, kompensacija, ödemeler, ücret, işletme artığı
sabit sermaye tüket, \bupah, kompensasi, pampasan, lebihan kendalian, penyusutan, thu nhập, khấu hao, thặng dư
оплата (труда|праці), заработн, прибыль, прибуток, потребление основного, компенсация, излишък, αμοιβές, πλεόνασμα
αποσβέσεις, تعويضات, أجور, فائض, هلاك, جبران خدمات, مازاد, תמורה למשרות, ค่าจ้าง, ส่วนเกิน, ค่าเสื่อม, 雇用者所得
賃金, 営業余剰, 資本減耗, 家計外消費, 社会保険料, 报酬, 報酬, 盈余, 盈餘, 折旧, 折舊, 資本消耗, 生产税, 生產稅
피용자보수, 영업잉여, 고정자본소모, 생산세
^(g?va ?\d*|valu|vab|pib|gdp|coe|gos|nos|cfc|labr|d ?1[12]?|k ?1|p ?51 ?c)$
^(b ?[123] ?[gn]?|b2a3[gn]|b2[gn] b3[gn]|v00\d+)$, \bincome\b, ^d ?[23]9( ?(x|m|d|m d) ?39)?$
"""
_VALUE_ADDED = _ALL_INCOMES.rstrip() + _INCOMES
_TAX = r"""
\btax(es|ation)?\b, subsid, \bduties, \bduty, tariff, \blevies, \bvat\b, \bgst\b, steuer, abgabe, subven, \bzölle
impôt, impuesto, imposto, \bimposte, impozit, arancel, derechos, droits, \b(tva|iva|icms|ipi|iil|btw|moms|nit)\b
belasting, skatt, afgift, avgift, verot, podat[ke], dotac, \bdan[eě]\b, \b(termék)?adók?\b, adók\b, adó és, támogatás
\bdavki, porez, maksud, nodokļi, mokesčiai, vergi, pajak, cukai, thuế, налог, субсиди, данъци, податки, φόροι, επιδοτ
ضرائب, ضريبة, إعانات, رسوم, مالیات, מסים, ภาษี, 税, 稅, 補助金, 补贴, 물세, 생산세, 관세, 간접세, 상품세, 보조금
"""
_NOT_ON_PRODUCTS = (
    r"(niet|non|ikke|icke|nicht) (product|produkt|vare), not .*product, salaires, næringss, ^間接税, 経常補助"
)
_ON_INPUTS = r"used in production, on (intermediate )?inputs"
_ON_PRODUCTION = r"""
produc(tion|ci[oó]n|[aã]o|tie|ție)\b, produzione, produktion, produksjon, tuotanto, produkcj, producent
výrob, termelési, proizvodnj, tootmis, ražošan, gamyb, üretim, produksi, pengeluaran, sản xuất, производств
виробництв, παραγωγή, نتاج, تولید, ייצור, 生产税, 生產稅, 생산세, payroll, property
"""
_OTHER = r"\bother\b, sonstige, \bautres, \botros, \boutros, \baltre\b"
_ON_PRODUCTS = r"""
\bproducts?\b, commodit, \bgoods, \bsales, excise, \b(vat|gst|tva|iva|icms|ipi|iil|btw|moms)\b, value ?added tax, duties
duty, tariff, güter, mehrwert, zölle, produits, productos, produtos, prodotti, productgebonden, arancel
produkt(skat|sub|er|ów|y), tuotevero, termék, produse?\b, proizvode, tootemaks, produkt(u|ams|iem)\b, ürün, \bproduk\b
sản phẩm, продукт, προϊόντ, منتجات, محصول, מוצרים, 产品, 產品, 商品税, 貨物稅, 生産物, 関税, 关税, 생산물세, 상품세
관세
"""
_PRODUCT_TAX_CODES = r"^d ?[23]1\d?( ?(x|m|d|m d) ?31)?$, ^(txs .*|txsp|tls|tlsprds|taxsub|.* taxsub)$"
_IMPORTS = r"""
\bimport(?!an), \bimpo?\b, einfuhr, eingeführt, invoer, ingevoerd, \bimpor\b, indførsel, innførsel, tuonti, dovoz
\buvoz, behozatal, przywóz, ithal, nhập khẩu, импорт, імпорт, \bвнос, увоз, εισαγωγ, εισαγόμεν, واردات, مستورد
استيراد, יבוא, นำเข้า, 輸入, 移入, 进口, 進口, 流入, 수입, ^(m|p ?7\d?( .*)?)$
"""
_ABROAD = r"""
\bc ?[ia] ?f\b.*\bf ?[oa] ?b\b, abroad, non ?resident, international transport
^(purr|purnr|intttm|exp adj|op n?res|cifob)$, im ausland, gebietsfremd, en el (exterior|extranjero), no residentes
all estero, hors du territoire
"""
_SATELLITE = r"""
number of (employees|people), ^labou?r force, carbon dioxide, methane, nitrous oxide
employment, employed, ^employees, \bjobs?\b, \bfte, full ?time, persons, workers, \bhours, headcount, emission, \bco2
\bghg, erwerbstätig, beschäftig, arbeitnehmer\b, stunden, \bemploi\b, effectif, heures, empleo, empleados, ocupad
ocupaç, puestos, \bhoras, emprego, pessoal, occupat[iz], unità di lavoro, addetti, werkzame, arbeidsvolume, \bbanen
beskæftig, sysselsat, årsverk, työlli, pracując, zatrudnieni, zam[eě]stnan[oíc], foglalkoztat, zaposleni, ocupat
istihdam, tenaga kerja, pekerja, lao động, занят, зайнят, заети, численность, απασχ, مشتغل, عمالة, عدد العاملين
اشتغال, מועסקים, 従業者, 就業, 雇用者数, 就业, 从业, 취업자, 피용자수, ^(emp|empn|emp .*|eem)$
"""
# Counts of people, though they speak of pay.
_COUNT_OF_PEOPLE = r"^(employment (on|of|in)\b|puestos|personal ocup|empleo|emploi\b|asalariados|salariés)"
_DEMAND = r"""
final, \bfinale?s?\b, household, consum, government, npish, capital formation, invest, inventor, stocks?\b, valuables
export, konsum, verwendung, ausfuhr, vorrat, ménages, formation .*capital, hogares, famílias, famiglie, gobierno
formaci[oó]n, formação, existencias, esportazion, scorte, uitvoer, huishoud, voorra, forbru[gk], eksport, kulutus
vienti, spożycie, akumulacja, spot[rř]eb, vývoz, fogyaszt, kivitel, potrošnja, izvoz, tüketim, ihracat, ekspor
tiêu dùng, xuất khẩu, потреблени, накоплени, экспорт, експорт, износ, споживан, κατανάλωση, εξαγωγ, استهلاك, صادرات
تكوين, مصرف, ส่งออก, 消費, 消费, 資本形成, 资本形成, 在庫, 存货, 輸出, 移出, 出口, 最終, 最终, 소비, 자본형성, 재고
수출, 최종, ^(hfce|ggfc|gfcf|invnt|inven|expo?|cons .*|fd ?\d*|p ?[356]\d?[gm]?( ?[a-z].*)?)$
"""
_MARGIN = r"""
margin, \bmarge, márgen, spanne, avance, marž, marż, árrés, наценк, націнк, هوامش, マージン, 運賃, 마진
^(ottm|ttm|trade|trans)$
"""
_LESS = r"^less\b, \bminus\b, ^deduct, abzüglich, ^moins, ^menos, ^meno\b, 控除, ^减, ^減, 공제, ^минус, ناقص"
_RATIO = r"""
co[eé]ff?ici?ent, koeffizient, коэффициент, 係数, 系数
multipli[ec], мультипликатор, 乗数, 乘数, \bratios?\b, \bshares?\b
\bper (cent|unit|head|worker|job|capita)\b, percent, porcentaj, pourcent, anteil, \bдоля, 比率, 比重, intensit, linkage
"""
_ASIDE = re.compile(  # what a line includes or excludes does not say what it is
    r"(?i)[(（][^()（）]*(?:除く|含む|不含|제외|포함)[^()（）]*[)）]"
    r"|\b(?:[ie][nx][ck]l(?:\.|\b|uding|usive|uyendo|uindo)|except|without|ohne\b|einschl|hors (?!du)|y compris).*"
)
_LETTERS = str.maketrans({"ı": "i", "ł": "l", "ø": "o", "đ": "d", "æ": "ae", "ة": "ه", "ى": "ي", "ی": "ي", "ـ": ""})


def _plain(text: str) -> str:
    letters = (letter for letter in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(letter))
    return unicodedata.normalize("NFC", "".join(letters)).translate(_LETTERS)


@lru_cache(maxsize=20_000)
def fold(text: str) -> str:
    """A label without case, accents or punctuation."""
    text = text.lower() if text.isascii() else _plain(text)
    text = re.sub(r"(?:[^\w\u0e00-\u0e7f]|_)+", " ", text).strip()
    return re.sub(r"(?<=[\u3040-\u9fff]) (?=[\u3040-\u9fff])", "", text)


@cache
def _pattern(words: str) -> re.Pattern[str]:
    return re.compile("|".join(re.split(r", |\n", _plain(words).strip())))


def says(words: str, label: str) -> bool:
    return bool(_pattern(words).search(fold(label)))


@lru_cache(maxsize=20_000)
def hints_in(label: str) -> Hint:
    """All that a label suggests. It may start with a code or a line number, as in "12 P.7 Imports"."""
    label = re.sub(r"^\(?\d+[.)]?\s+(?=\D)", "", label)[:200]
    label = _ASIDE.sub("", label) or label
    found = _cost(label)
    for hint, words in (
        (Hint.TOTAL, _TOTAL),
        (Hint.SUPPLY, _SUPPLY),
        (Hint.PART, _PART),
        (Hint.DEMAND, _DEMAND),
        (Hint.MARGIN, _MARGIN),
        (Hint.LESS, _LESS),
    ):
        if says(words, label):
            found |= hint
    return found


def names_tax(label: str) -> bool:
    """Whether a label speaks of a tax or subsidy, on whatever it may be."""
    return says(_TAX, label)


def names_value_added(label: str) -> bool:
    """Whether a label is that of value added as a whole, and not of wages or another part."""
    return says(_ALL_INCOMES, label) and not names_tax(label)


def names_ratio(label: str) -> bool:
    """Whether a label is that of a share, a coefficient or a multiplier."""
    return "%" in label or says(_RATIO, label)


def _cost(label: str) -> Hint:
    if says(_PRODUCT_TAX_CODES, label):
        return Hint.PRODUCT_TAX
    if says(_TAX, label):
        return _tax(label)
    if says(_COUNT_OF_PEOPLE, label):
        return Hint.SATELLITE
    kinds = {
        Hint.VALUE_ADDED: _VALUE_ADDED,
        Hint.ABROAD: _ABROAD,
        Hint.IMPORTS: _IMPORTS,
        Hint.SATELLITE: _SATELLITE,
    }
    return next((hint for hint, words in kinds.items() if says(words, label)), Hint.NONE)


def _tax(label: str) -> Hint:
    """Taxes on products are a cost; other taxes on production are value added."""
    if says(_NOT_ON_PRODUCTS, label):
        return Hint.VALUE_ADDED
    on_products, on_production = says(_ON_PRODUCTS, label), says(_ON_PRODUCTION, label)
    on_both = on_products and says(r"production, produktion, producci", label)
    if says(_ON_INPUTS, label) or (on_products and not on_both):
        return Hint.PRODUCT_TAX
    if on_production:
        return Hint.TAX if on_both else Hint.VALUE_ADDED
    if says(_IMPORTS, label):
        return Hint.PRODUCT_TAX
    return Hint.VALUE_ADDED if says(_OTHER, label) else Hint.TAX
