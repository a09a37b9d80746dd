"""What offices call the lines of a table. The last language is invented, so that no label is a hint."""

KEYS = [
    "total",
    "intermediate",
    "final",
    "output",
    "supply",
    "of_which",
    "imports",
    "taxes",
    "wages",
    "other_taxes",
    "surplus",
    "value_added",
    "jobs",
    "households",
    "government",
    "investment",
    "inventories",
    "exports",
]
_WORDS = {
    "en": "Total|Total intermediate use|Total final demand|Output at basic prices|Total supply|of which:|Imports|"
    "Taxes less subsidies on products|Compensation of employees|Other net taxes on production|Gross operating surplus|"
    "Gross value added|Employment (persons)|Households|Government|Fixed investment|Changes in inventories|Exports",
    "esa": "TOTAL|P2|TFU|P1|TS_BP|of which|P7|D21X31|D1|D29X39|B2A3G|B1G|EMP|P3_S14|P3_S13|P51G|P52|P6",
    "de": "Zusammen|Vorleistungen|Letzte Verwendung zusammen|Produktionswert|Gesamtes Aufkommen|darunter:|Importe|"
    "Gütersteuern abzüglich Gütersubventionen|Arbeitnehmerentgelt im Inland|Sonstige Produktionsabgaben|"
    "Betriebsüberschuss|Bruttowertschöpfung|Erwerbstätige|Konsum privater Haushalte|Konsum des Staates|"
    "Anlageinvestitionen|Vorratsveränderungen|Exporte",
    "fr": "Ensemble|Consommations intermédiaires|Emplois finals|Production|Total des ressources|dont :|Importations|"
    "Impôts moins subventions sur les produits|Rémunération des salariés|Autres impôts sur la production|"
    "Excédent brut d'exploitation|Valeur ajoutée brute|Emploi intérieur|Ménages|Administrations publiques|"
    "FBCF|Variation des stocks|Exportations",
    "es": "Total|Demanda intermedia|Demanda final|Valor bruto de la producción|Oferta total|del cual:|Importaciones|"
    "Impuestos netos sobre los productos|Remuneración de asalariados|Otros impuestos sobre la producción|"
    "Excedente bruto de explotación|Valor agregado bruto|Puestos de trabajo|Hogares|Gobierno|"
    "Formación bruta de capital|Variación de existencias|Exportaciones",
    "pl": "Razem|Zużycie pośrednie|Popyt końcowy|Produkcja globalna|Podaż ogółem|w tym:|Import|"
    "Podatki od produktów minus dotacje|Koszty związane z zatrudnieniem|Podatki od producentów|Nadwyżka operacyjna|"
    "Wartość dodana brutto|Pracujący|Gospodarstwa domowe|Instytucje rządowe|Nakłady brutto|Przyrost zapasów|Eksport",
    "ru": "Итого|Промежуточное потребление|Конечное использование|Выпуск|Всего ресурсов|в том числе|Импорт|"
    "Чистые налоги на продукты|Оплата труда|Другие налоги на производство|Валовая прибыль|"
    "Добавленная стоимость|Численность занятых|Домашние хозяйства|Государство|Накопление|Изменение запасов|Экспорт",
    "ar": "المجموع|الاستهلاك الوسيط|الطلب النهائي|الإنتاج|إجمالي العرض|منها|الواردات|صافي الضرائب على المنتجات|"
    "تعويضات العاملين|ضرائب أخرى على الإنتاج|فائض التشغيل|القيمة المضافة|عدد المشتغلين|الأسر المعيشية|الحكومة|"
    "تكوين رأس المال|التغير في المخزون|الصادرات",
    "ja": "合計|内生部門計|最終需要計|国内生産額|総供給|うち|輸入|生産物に課される税|雇用者所得|間接税|営業余剰|"
    "粗付加価値部門計|従業者数|民間消費支出|政府消費支出|固定資本形成|在庫純増|輸出",
    "zh": "合计|中间使用合计|最终使用合计|总产出|总供给|其中：|进口|产品税净额|劳动者报酬|生产税净额|"
    "营业盈余|增加值合计|就业人数|居民消费|政府消费|固定资本形成总额|存货变动|出口",
    "xx": "Zorp|Blenk|Quaf|Drovil|Snark|Vep|Hulm|Trask|Wibble|Klorn|Yarp|Fendle|Mub|Grol|Plink|Strov|Nerk|Jaxo",
}
LANGUAGES = {name: dict(zip(KEYS, words.split("|"), strict=True)) for name, words in _WORDS.items()}

# Real classifications have names that sound like totals, costs and final demand.
_ENGLISH = [
    "Crop and animal production",
    "Mining",
    "Food products",
    "Textiles",
    "Capital goods",
    "Production of electricity",
    "Water supply",
    "Construction",
    "Import and export agents",
    "Transport",
    "Financial intermediation",
    "Investment services",
    "Real estate",
    "Tax consultancy",
    "Employment activities",
    "Government services",
    "Education",
    "Non-profit bodies",
    "Households as employers",
]
_ALPHABETS = {
    "ru": "абвгдеклмнорст",
    "ar": "ابتجدرسصعفكلمن",
    "ja": "農林水鉱食繊紙化鉄機電建商金運",
    "zh": "农林水矿食纺纸化铁机电建商金运",
}


def sector_names(rng, language, n):
    if language in ("en", "esa") and n <= len(_ENGLISH):
        return [_ENGLISH[i] for i in sorted(rng.choice(len(_ENGLISH), n, replace=False))]
    letters = list(_ALPHABETS.get(language, "aaeeiioouklmnrstv"))
    names = {}
    while len(names) < n:
        names["".join(rng.choice(letters, 7)).capitalize() + " " + "".join(rng.choice(letters, 4))] = None
    return list(names)
