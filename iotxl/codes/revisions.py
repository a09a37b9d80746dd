"""The divisions and sections of ISIC 4 (NACE 2, CPA 2008 and 2.1) and of ISIC 3 (NACE 1, CPA 2002).

The short names are model-written, and are not the official titles. They serve for industries and products alike.
"""

from dataclasses import dataclass
from itertools import pairwise

Run = tuple[int, int]  # a first and a last division


@dataclass(frozen=True)
class Revision:
    """`runs` name divisions and the usual groups of them. `parts` name the few usual parts of a division."""

    runs: dict[Run, str]
    sections: dict[str, Run]
    oecd_letter: str  # the OECD puts it before every code
    parts: dict[str, str]
    divisions: tuple[int, ...]

    def holds(self, section: str, division: int) -> bool:
        return section in self.sections and division in self.between(*self.sections[section])

    def between(self, first: int, last: int) -> list[int]:
        return [division for division in self.divisions if first <= division <= last]

    def name(self, divisions: list[int], usual_only: bool) -> str:
        """The name of a run of divisions. With `usual_only`, a long run that is no usual group gets none."""
        first, last = divisions[0], divisions[-1]
        if (first, last) in self.runs:
            return self.runs[first, last]
        for end, start in pairwise(divisions):
            if (first, end) in self.runs and (start, last) in self.runs:
                return f"{self.runs[first, end]}; {_lowered(self.runs[start, last])}"
        return "" if usual_only else f"From {_lowered(self.runs[first, first])} to {_lowered(self.runs[last, last])}"


def _lowered(name: str) -> str:
    return name if name[1].isupper() else name[0].lower() + name[1:]


def _run(text: str) -> Run:
    first, _, last = text.partition("-")
    return int(first), int(last or first)


def _revision(names: str, sections: str, oecd_letter: str, parts: dict[str, str]) -> Revision:
    entries = (entry.split(maxsplit=1) for entry in names.replace("\n", "|").split("|") if entry.strip())
    runs = {_run(code): name.strip() for code, name in entries}
    by_letter = {letter: _run(run) for letter, run in (entry.split("=") for entry in sections.split())}
    divisions = tuple(sorted(first for first, last in runs if first == last))
    return Revision(runs, by_letter, oecd_letter, parts, divisions)


_ISIC_4 = _revision(
    """
    01 Farming | 02 Forestry | 03 Fishing | 01-02 Farming and forestry | 01-03 Agriculture, forestry and fishing
    05 Coal | 06 Oil and gas extraction | 07 Metal ores | 08 Other mining | 09 Mining services
    05-06 Coal, oil and gas | 07-08 Ores and other minerals | 05-09 Mining and quarrying
    10 Food | 11 Drinks | 12 Tobacco | 10-11 Food and drinks | 10-12 Food, drinks and tobacco
    13 Textiles | 14 Clothing | 15 Leather and shoes | 13-15 Textiles, clothing and leather
    16 Wood products | 17 Paper | 18 Printing | 17-18 Paper and printing | 16-18 Wood, paper and printing
    19 Refined oil and coke | 20 Chemicals | 21 Medicines | 20-21 Chemicals and medicines
    22 Rubber and plastics | 23 Cement, glass and ceramics | 22-23 Rubber, plastics and mineral products
    24 Basic metals | 25 Metal products | 24-25 Metals and metal products
    26 Electronics and optics | 27 Electrical equipment | 28 Machinery
    29 Motor vehicles | 30 Other transport equipment | 29-30 Transport equipment
    31 Furniture | 32 Other manufactures | 33 Machine repair and installation
    31-32 Furniture and other manufactures | 31-33 Other manufactures and repair | 10-33 Manufacturing
    35 Electricity and gas | 36 Water supply | 37 Sewerage | 38 Waste | 39 Clean-up services
    37-39 Sewerage and waste | 36-39 Water and waste | 35-39 Electricity, gas, water and waste
    05-39 Industry without construction | 05-43 Industry and construction
    41 Buildings | 42 Civil engineering | 43 Building trades | 41-43 Construction
    45 Vehicle trade and repair | 46 Wholesale | 47 Retail | 45-47 Wholesale and retail
    49 Land transport | 50 Water transport | 51 Air transport | 52 Storage and transport services
    53 Post and couriers | 49-53 Transport and storage
    55 Accommodation | 56 Restaurants and catering | 55-56 Hotels and restaurants | 45-56 Trade, transport and hotels
    58 Publishing | 59 Film and music | 60 Broadcasting | 59-60 Film, music and broadcasting
    58-60 Publishing and media | 61 Telecommunications | 62 Programming | 63 Information services
    62-63 IT and information services | 58-63 Information and communication
    64 Banking and finance | 65 Insurance and pensions | 66 Financial support services | 64-66 Finance and insurance
    68 Real estate | 69 Law and accounting | 70 Head offices and consultancy | 69-70 Law, accounting and consultancy
    71 Architecture and engineering | 69-71 Law, consultancy and engineering | 72 Research | 73 Advertising
    74 Other professional services | 75 Veterinary services | 74-75 Other professional and veterinary services
    73-75 Advertising and other professional services | 69-75 Professional and technical services
    77 Rental and leasing | 78 Employment agencies | 79 Travel agencies | 80 Security | 81 Building services
    82 Office support | 80-82 Security, building and office services | 77-82 Administrative and support services
    69-82 Business services | 58-82 Information, finance, property and business services
    84 Public administration | 85 Education | 86 Health | 87 Residential care | 88 Social work
    87-88 Care and social work | 86-88 Health and social work | 84-88 Administration, education and health
    90 Arts | 91 Libraries and museums | 92 Gambling | 93 Sport and recreation | 90-92 Arts, museums and gambling
    90-93 Arts and recreation | 94 Membership bodies | 95 Repair of personal goods | 96 Personal services
    94-96 Other services | 90-96 Arts, recreation and other services
    97 Domestic staff | 98 Households' own production | 97-98 Households as employers | 99 International bodies
    90-98 Arts, other services and domestic staff | 90-99 Arts and all other services
    84-98 Public, personal and household services | 84-99 Public and all other services
    """,
    """
    A=01-03 B=05-09 C=10-33 D=35 E=36-39 F=41-43 G=45-47 H=49-53 I=55-56 J=58-63 K=64-66 L=68 M=69-75 N=77-82 O=84
    P=85 Q=86-88 R=90-93 S=94-96 T=97-98 U=99 CA=10-12 CB=13-15 CC=16-18 CD=19 CE=20 CF=21 CG=22-23 CH=24-25 CI=26
    CJ=27 CK=28 CL=29-30 CM=31-33 JA=58-60 JB=61 JC=62-63 MA=69-71 MB=72 MC=73-75 QA=86 QB=87-88
    """,
    oecd_letter="D",
    parts={
        **dict.fromkeys(("D24A", "C24A", "24A"), "Iron and steel"),
        **dict.fromkeys(("D24B", "C24B", "24B"), "Non-ferrous metals"),
        **dict.fromkeys(("D301", "C301", "301"), "Ships and boats"),
        **dict.fromkeys(("D302T309", "C302T309", "302T309"), "Trains, aircraft and other transport equipment"),
        **dict.fromkeys(("L68A", "68A"), "Owner-occupied housing"),
        **dict.fromkeys(("L68B", "68B"), "Real estate without owner-occupied housing"),
    },
)
_ISIC_3 = _revision(
    """
    01 Farming | 02 Forestry | 05 Fishing | 01-02 Farming and forestry | 01-05 Agriculture, forestry and fishing
    10 Coal and peat | 11 Oil and gas extraction | 12 Uranium ores | 13 Metal ores | 14 Other mining
    10-12 Coal, oil, gas and uranium | 13-14 Ores and other minerals | 10-14 Mining and quarrying
    15 Food and drinks | 16 Tobacco | 15-16 Food, drinks and tobacco
    17 Textiles | 18 Clothing | 19 Leather and shoes | 17-18 Textiles and clothing
    17-19 Textiles, clothing and leather | 20 Wood products | 21 Paper | 22 Publishing and printing
    21-22 Paper, publishing and printing | 23 Refined oil, coke and nuclear fuel | 24 Chemicals and medicines
    25 Rubber and plastics | 26 Cement, glass and ceramics | 27 Basic metals | 28 Metal products
    27-28 Metals and metal products | 29 Machinery | 30 Computers and office machines | 31 Electrical equipment
    32 Radio, television and telephone equipment | 33 Precision instruments | 30-33 Electrical and optical equipment
    34 Motor vehicles | 35 Other transport equipment | 34-35 Transport equipment
    36 Furniture and other manufactures | 37 Recycling | 36-37 Other manufactures and recycling | 15-37 Manufacturing
    40 Electricity and gas | 41 Water supply | 40-41 Electricity, gas and water | 10-41 Industry without construction
    45 Construction | 50 Vehicle trade and fuel sales | 51 Wholesale | 52 Retail and repair
    50-52 Wholesale and retail | 55 Hotels and restaurants
    60 Land transport | 61 Water transport | 62 Air transport | 63 Transport services and travel agencies
    60-63 Transport and storage | 64 Post and telecommunications | 60-64 Transport and communications
    50-64 Trade, hotels, transport and communications
    65 Banking and finance | 66 Insurance and pensions | 67 Financial support services | 65-67 Finance and insurance
    70 Real estate | 71 Rental of equipment | 72 Computer services | 73 Research | 74 Other business services
    73-74 Research and other business services | 71-74 Business services | 70-74 Property and business services
    65-74 Finance, property and business services
    75 Public administration | 80 Education | 85 Health and social work | 90 Sewerage and waste
    91 Membership bodies | 92 Culture and sport | 93 Personal services | 90-93 Community and personal services
    95 Domestic staff | 99 International bodies | 75-95 Public, personal and household services
    75-99 Public and all other services
    """,
    """
    A=01-02 B=05 C=10-14 D=15-37 E=40-41 F=45 G=50-52 H=55 I=60-64 J=65-67 K=70-74 L=75 M=80 N=85 O=90-93 P=95 Q=99
    CA=10-12 CB=13-14 DA=15-16 DB=17-18 DC=19 DD=20 DE=21-22 DF=23 DG=24 DH=25 DI=26 DJ=27-28 DK=29 DL=30-33
    DM=34-35 DN=36-37
    """,
    oecd_letter="C",
    parts={},
)
REVISIONS = (_ISIC_4, _ISIC_3)  # the newest first
