"""Layouts in the manner of particular offices, around one illustrative table.

A line is written "labels = expression". Rows are sums of z0..z5 (the sectors), m, t, w, o, s and j; columns are sums
of z0..z5, h, g, i, v, x and p (the imports of each product).
"""

import numpy as np

N = 6
_ROWS, _COLUMNS = ("m", "t", "w", "o", "s", "j", "p"), ("h", "g", "i", "v", "x", "p")


def figures(total_flows=False, taxes=True, seed=3):
    rng = np.random.default_rng(seed)
    table = np.zeros((N + 7, N + 6))
    table[:N, :N] = rng.integers(20, 900, (N, N))
    table[N : N + 6, :N] = rng.integers(
        [[300], [30], [2000], [20], [3000], [10]], [[900], [200], [4000], [300], [5000], [90]], (6, N)
    )
    table[N] *= not total_flows
    table[N + 1] *= taxes
    table[:N, N + 1 : N + 6] = rng.integers([0, 100, -60, 100, 200], [500, 900, 90, 900, 1500], (N, 5))
    table[:N, N + 5] *= total_flows
    table[N + 6, :N] = table[:N, N + 5]
    table[:N, N] = table[: N + 5, :N].sum(axis=0) + table[:N, N + 5] - table[:N, : N + 5].sum(axis=1)
    return table


def _lines(specs, names, sectors):
    unit = np.eye(N + len(names))
    known = {f"z{k}": unit[k] for k in range(N)} | dict(zip(names, unit[N:], strict=True)) | {"z": unit[:N].sum(axis=0)}
    known |= {"f": unit[N : N + 5].sum(axis=0)} if "h" in names else {"l": unit[N + 2 : N + 5].sum(axis=0)}
    specs = [
        each for spec in specs for each in ([f"{s} = z{k}" for k, s in enumerate(sectors)] if spec == "*" else [spec])
    ]
    labels = [[_label(text) for text in spec.rpartition(" = ")[0].split("|")] for spec in specs]
    return labels, np.array([eval(spec.rpartition(" = ")[2], dict(known)) for spec in specs])


def _label(text):
    return float(text) if text.isdecimal() and text[0] != "0" else text or None


def sheet(table, sectors, rows, columns, heads=None, titles=()):
    """The rows of a sheet. "*" stands for the sectors, whose columns have `heads` if those differ."""
    stubs, down = _lines(rows, _ROWS, sectors)
    tops, across = _lines(columns, _COLUMNS, heads or sectors)
    header = [[None] * len(stubs[0]) + list(line) for line in zip(*tops, strict=True)]
    body = [stub + line for stub, line in zip(stubs, (down @ table @ across.T).tolist(), strict=True)]
    return [*([title] for title in titles), *header, *body]


def expected(table):
    return {
        "Z": table[:N, :N],
        "f": table[:N, N : N + 5].sum(axis=1) - table[:N, N + 5],
        "l": table[N + 2 : N + 5, :N].sum(axis=0),
        "m": table[N, :N],
        "t": table[N + 1, :N],
    }


def _numbered(names, start=1):
    return [f"{k:02}|{name}" for k, name in enumerate(names.split(), start)]


_EN = ["Farming", "Mining", "Manufacturing", "Building", "Trade", "Services"]
_COSTS = ["Imports = m", "Taxes less subsidies on products = t"]
_USES = ["Households = h", "Government = g", "Investment = i+v", "Exports = x"]

# name: (total flows, has taxes on products, sectors, rows, columns, and perhaps the sectors' column heads)
OFFICES = {
    "japan": (
        True,
        False,
        _numbered("農林漁業 鉱業 製造業 建設 商業 サービス"),
        [
            "*",
            "70|内生部門計 = z",
            "71|家計外消費支出（行） = .1*w",
            "91|雇用者所得 = .9*w",
            "92|営業余剰 = .5*s",
            "93|資本減耗引当 = .5*s",
            "94|間接税（関税・輸入品商品税を除く。） = 2*o",
            "95|（控除）経常補助金 = -o",
            "96|粗付加価値部門計 = l",
            "97|国内生産額 = z+l",
        ],
        [
            "*",
            "70|内生部門計 = z",
            "71|家計外消費支出（列） = .1*h",
            "72|民間消費支出 = .9*h",
            "73|一般政府消費支出 = g",
            "74|国内総固定資本形成 = i",
            "76|在庫純増 = v",
            "78|国内最終需要計 = f-x",
            "79|国内需要合計 = z+f-x",
            "80|輸出 = x",
            "81|輸出計 = x",
            "82|最終需要計 = f",
            "83|需要合計 = z+f",
            "84|（控除）輸入 = -.9*p",
            "85|（控除）関税 = -.1*p",
            "87|（控除）輸入計 = -p",
            "88|最終需要部門計 = f-p",
            "97|国内生産額 = z+f-p",
        ],
    ),
    "china": (
        True,
        False,
        [
            f"{name}|{k:02}"
            for k, name in enumerate(["农业", "采矿业", "制造业", "建筑业", "批发和零售", "其他服务"], 1)
        ],
        [
            "*",
            "中间投入合计|TII = z",
            "劳动者报酬|VA001 = w",
            "生产税净额|VA002 = o",
            "固定资产折旧|VA003 = .4*s",
            "营业盈余|VA004 = .6*s",
            "增加值合计|TVA = l",
            "总投入|TI = z+l",
        ],
        [
            "*",
            "中间使用合计|TIU = z",
            "农村居民|FU101 = .3*h",
            "城镇居民|FU102 = .7*h",
            "小计|THC = h",
            "政府消费支出|FU103 = g",
            "合计|TC = h+g",
            "固定资本形成总额|FU201 = i",
            "存货增加|FU202 = .5*v",
            "合计|GCF = i+.5*v",
            "出口|EX = x",
            "最终使用合计|TFU = f-.5*v",
            "进口|IM = p",
            "其他|ERR = .5*v",
            "总产出|GO = z+f-p",
        ],
    ),
    "korea": (
        True,
        True,
        [
            f"{code}|{name}"
            for code, name in zip(
                "ABCFGM", ["농림수산품", "광산품", "공산품", "건설", "도소매", "전문서비스"], strict=True
            )
        ],
        [
            "*",
            "|소계 = z",
            "|순생산물세 = t",
            "|중간투입계 = z+t",
            "|피용자보수 = w",
            "|영업잉여 = s",
            "|기타생산세(보조금공제) = o",
            "|부가가치계 = l",
            "|총투입계 = z+t+l",
        ],
        [
            "*",
            "9090|중간수요계 = z",
            "9111|민간소비지출 = h",
            "9112|정부소비지출 = g",
            "9121|고정자본형성 = i",
            "9131|재고증감 = v",
            "9140|수출 = x",
            "9190|최종수요계 = f",
            "9290|총수요계 = z+f",
            "9310|총산출 = z+f-p",
            "9321|수입 = p",
            "9590|총공급계 = z+f",
        ],
    ),
    "germany": (
        True,
        True,
        [
            f"{k + 1}|{code}|{name}"
            for k, (code, name) in enumerate(
                zip(
                    ["01-03", "05-09", "10-33", "41-43", "45", "49-98"],
                    ["Landwirtschaft", "Bergbau", "Waren", "Bauarbeiten", "Handel", "Dienstleistungen"],
                    strict=True,
                )
            )
        ],
        [
            "*",
            "7||Vorleistungen der Produktionsbereiche = z",
            "8||Gütersteuern abzüglich Gütersubventionen = t",
            "9||Vorleistungen zu Anschaffungspreisen = z+t",
            "10||Arbeitnehmerentgelt im Inland = w",
            "11||darunter: Bruttolöhne und -gehälter = .8*w",
            "12||Sonstige Produktionsabgaben abzüglich sonstige Subventionen = o",
            "13||Abschreibungen = .3*s",
            "14||Nettobetriebsüberschuss = .7*s",
            "15||Bruttowertschöpfung = l",
            "16||Produktionswert = z+t+l",
            "17||Importe gleichartiger Güter zu cif-Preisen = p",
            "18||dar.: aus EU-Ländern = .6*p",
            "19||Gesamtes Aufkommen an Gütern = z+t+l+p",
        ],
        [
            "*",
            "zusammen|7 = z",
            "Konsumausgaben privater Haushalte|8 = h",
            "Konsumausgaben des Staates|9 = g",
            "Anlageinvestitionen|10 = i",
            "Vorratsveränderungen|11 = v",
            "Exporte|12 = x",
            "darunter in EU-Länder|13 = .55*x",
            "zusammen|14 = f",
            "Gesamte Verwendung von Gütern|15 = z+f",
        ],
        [
            f"{name}|{k + 1}"
            for k, name in enumerate(
                ["Erzg. v. Produkten der Landw.", "Gew. v. Kohle", "H. v. Waren", "Bau", "Handelsleist.", "DL"]
            )
        ],
    ),
    "mexico": (
        False,
        True,
        [
            f"{code} - {name}"
            for code, name in zip(
                [11, 21, 31, 23, 43, 81],
                ["Agricultura", "Minería", "Manufacturas", "Construcción", "Comercio", "Otros servicios"],
                strict=True,
            )
        ],
        [
            "Total de usos de origen nacional = z",
            "*",
            "Importaciones de la economía total = m",
            "Impuestos sobre los productos netos de subsidios = t",
            "Impuestos sobre los productos = 1.5*t",
            "Subsidios a los productos = -.5*t",
            "Total de usos a precios comprador = z+m+t",
            "B.1b - Valor agregado bruto = l",
            "D.1 - Remuneración de los asalariados = w",
            "D.11 - Sueldos y salarios = .8*w",
            "D.12 - Contribuciones sociales = .2*w",
            "D.29 - Otros impuestos sobre la producción = o",
            "B.2b - Excedente bruto de operación = s",
            "P.1 - Producción = z+m+t+l",
            "Producto interno bruto = l+t",
            "Puestos de trabajo = j",
        ],
        [
            "Utilización total = z+f",
            "Demanda intermedia total = z",
            "*",
            "Demanda final total = f",
            "Consumo privado = h",
            "Consumo de gobierno = g",
            "Formación bruta de capital fijo = i",
            "Variación de existencias = v",
            "Exportaciones = x",
        ],
    ),
    "indonesia": (
        False,
        True,
        [
            f"{k + 1}|{name}"
            for k, name in enumerate(["Pertanian", "Pertambangan", "Industri", "Konstruksi", "Perdagangan", "Jasa"])
        ],
        [
            "*",
            "1900|Total Konsumsi Antara = z",
            "1950|Pajak dikurang subsidi atas produk = t",
            "2000|Konsumsi Antara Impor = m",
            "2010|Kompensasi Tenaga Kerja = w",
            "2020|Surplus Usaha Bruto = s",
            "2030|Pajak dikurang subsidi lainnya atas produksi = o",
            "2090|Nilai Tambah Bruto = l",
            "2100|Total Input = z+t+m+l",
        ],
        [
            "*",
            "1800 = z",
            "3011 = h",
            "3020 = g",
            "3030 = i",
            "3040 = v",
            "3050 = x",
            "3090 = f",
            "3100 = z+f",
            "4019 = 0*p",
            "7000 = z+f",
            "8000 = z+f",
        ],
        [str(k + 1) for k in range(N)],
    ),
    "india": (
        True,
        True,
        _EN,
        ["*", "Total Input = z", "NIT = t", "Input at purchaser price = z+t", "GVA = l", "Output = z+t+l"],
        [
            "*",
            "IIUSE = z",
            "PFCE = h",
            "GFCE = g",
            "GFCF = i",
            "CIS = v",
            "Export = x",
            "Less Import = p",
            "TFUSE = f-p",
            "Total = z+f-p",
        ],
    ),
    "two breakdowns of exports": (
        False,
        True,
        _EN,
        [
            "*",
            *_COSTS,
            "Wages = w",
            "Gross operating surplus = s+o",
            "Net operating surplus = .7*s+o",
            "Depreciation = .3*s",
            "Output = z+m+t+l",
        ],
        [
            "*",
            *_USES[:3],
            "Exports to the EU = .6*x+.1*i",
            "Exports to the rest = .4*x-.1*i",
            "Exports of goods = .8*x-.1*g",
            "Exports of services = .2*x+.1*g",
            "Total exports = x",
            "Total use = z+f",
        ],
    ),
    "wages as a memo within value added": (
        False,
        True,
        _EN,
        [
            "*",
            "TOTAL = z",
            "imports = m",
            "net_tax = t",
            "total_use_pp = z+m+t",
            "compensation_employees = w",
            "value_added_bp = l",
            "output_bp = z+m+t+l",
        ],
        [
            "*",
            "TOTAL = z",
            "final_consumption_private = h",
            "final_consumption_households = h-.1*g",
            *_USES[1:],
            "total_use = z+f",
        ],
    ),
    "subsidies printed positive": (
        False,
        True,
        _EN,
        [
            "*",
            *_COSTS,
            "Wages = w",
            "Taxes on production = 3*o",
            "Subsidies on production = 2*o",
            "Operating surplus = s",
            "Value added = l",
            "Output = z+m+t+l",
        ],
        ["*", *_USES, "Output = z+f"],
    ),
    "final demand and value added first": (
        False,
        True,
        _EN,
        ["Output = z+m+t+l", "Value added = l", *_COSTS, "*"],
        ["Output = z+f", *_USES, "*"],
    ),
    "columns in another order": (
        False,
        True,
        _EN,
        ["*", *_COSTS, "Value added = l"],
        [*(f"{_EN[k]} = z{k}" for k in (3, 0, 2, 5, 1, 4)), *_USES],
    ),
    "an unmarked part of a sector": (
        False,
        True,
        _EN,
        [
            *(f"{name} = z{k}" for k, name in enumerate(_EN)),
            "Dwellings = .4*z5",
            "Total = z",
            *_COSTS,
            "Value added = l",
            "Output = z+m+t+l",
        ],
        [*(f"{name} = z{k}" for k, name in enumerate(_EN)), "Dwellings = .3*z5", "Total = z", *_USES, "Output = z+f"],
    ),
    "unknown words but known codes": (
        False,
        True,
        [f"C{k}0|Qw{'aeiouy'[k]}rt" for k in range(N)],
        [
            "*",
            "|Blenk = z",
            "P.7|Hulm = m",
            "D.21-D.31|Trask = t",
            "D.1|Wibble = w",
            "D.29-D.39|Klorn = o",
            "B.2g|Yarp = s",
            "|Fendle = l",
            "|Drovil = z+m+t+l",
            "|Mub = j",
        ],
        ["*", "|Blenk = z", "|Grol = h", "|Plink = g", "|Zorp = h+g", "|Strov = i+v", "|Jaxo = x", "|Drovil = z+f"],
    ),
}


def office(name, seed=3):
    total_flows, taxes, *layout = OFFICES[name]
    table = figures(total_flows, taxes, seed)
    return sheet(table, *layout), expected(table)
