"""Small made-up data for the functions' examples."""

PAID: list[list[object]] = [
    ["origin", 12, 24, 36, 48, 60],
    [2020, 100, 150, 180, 189, 191],
    [2021, 200, 320, 368, 390, None],
    [2022, 300, 430, 520, None, None],
    [2023, 400, 610, None, None, None],
    [2024, 500, None, None, None, None],
]
INCREMENTS = [
    ["origin", 12, 24, 36],
    [2022, 100, 50, 30],
    [2023, 200, 120, None],
    [2024, 300, None, None],
]
HALF_YEARS = [
    ["origin", 6, 12, 18, 24],
    ["2023H1", 40, 70, 85, 90],
    ["2023H2", 50, 80, 100, None],
    ["2024H1", 45, 90, None, None],
    ["2024H2", 60, None, None, None],
]
STATEMENT = [
    [None, None, 2023, 2024, "P.A."],
    [2023, "SPC", None, 100, None],
    [None, "SP", 100, 60, None],
    [None, "SAP", 150, 80, None],
    [None, "TOTAL", 250, 240, 300],
    [2024, "SPC", None, None, None],
    [None, "SP", None, 120, None],
    [None, "SAP", None, 170, None],
    [None, "TOTAL", None, 290, 330],
]
CASE_RESERVES = [
    ["origin", "case_reserve_dd"],
    ["prior", 10],
    [2020, 5],
    [2021, 20],
    [2022, 40],
    [2023, 150],
    [2024, 260],
]
COUNTS = [
    ["origin", 0, 1, 2],
    [2020, 18, 20, 20],
    [2021, 35, 40, 41],
    [2022, 50, 56, 57],
    [2023, 70, 79, None],
    [2024, 85, None, None],
]
CLOSED = [
    ["closing_year", "closed_cost", "closed_count"],
    [2020, 90, 10],
    [2021, 230, 24],
    [2022, 380, 38],
    [2023, 560, 55],
    [2024, 740, 73],
]
PREMIUMS = [["origin", "premium"], [2020, 250], [2021, 480], [2022, 700], [2023, 950], [2024, 1200]]
PAID_COUNTS = [
    ["origin", 12, 24, 36, 48, 60],
    [2020, 12, 16, 18, 19, 19],
    [2021, 24, 33, 36, 38, None],
    [2022, 35, 45, 51, None, None],
    [2023, 46, 63, None, None, None],
    [2024, 56, None, None, None, None],
]
REPORTED_COUNTS = [
    ["origin", 12, 24, 36, 48, 60],
    [2020, 21, 24, 25, 25, 25],
    [2021, 41, 48, 49, 50, None],
    [2022, 58, 66, 68, None, None],
    [2023, 76, 89, None, None, None],
    [2024, 93, None, None, None, None],
]
CLOSED_COUNTS = [
    ["origin", 12, 24, 36, 48, 60],
    [2020, 12, 18, 22, 23, 24],
    [2021, 24, 38, 44, 48, None],
    [2022, 36, 53, 63, None, None],
    [2023, 49, 74, None, None, None],
    [2024, 62, None, None, None, None],
]
OUTSTANDING = [
    ["origin", 12, 24, 36, 48, 60],
    [2020, 85, 42, 12, 4, 1],
    [2021, 180, 75, 28, 7, None],
    [2022, 240, 120, 36, None, None],
    [2023, 340, 150, None, None, None],
    [2024, 430, None, None, None, None],
]
INCURRED = [
    ["origin", 12, 24, 36, 48, 60],
    [2020, 185, 192, 192, 193, 192],
    [2021, 380, 395, 396, 397, None],
    [2022, 540, 550, 556, None, None],
    [2023, 740, 760, None, None, None],
    [2024, 930, None, None, None, None],
]
RECOVERIES = [
    ["origin", 12, 24, 36, 48, 60],
    [2020, 10, 28, 36, 39, 40],
    [2021, 24, 61, 75, 80, None],
    [2022, 31, 84, 105, None, None],
    [2023, 45, 118, None, None, None],
    [2024, 52, None, None, None, None],
]
FACTORS = [[1.51, 1.18, 1.06, 1.03, 1.01]]
INDEX = [["year", "index"], [2020, 100], [2021, 102], [2022, 107], [2023, 112], [2024, 115]]
INDICES = [
    ["year", "repairs", "injuries"],
    [2022, 100, 200],
    [2023, 104, 212],
    [2024, 107, 221],
]
WEIGHTS = [[0.6, 0.4]]
CURVE = [["maturity", "rate"], [1, 0.02], [2, 0.023], [5, 0.027], [10, 0.03]]
FLOWS = [["period", "amount"], [1, 400], [2, 200], [3, 60], [4, 10]]
LUMP_SUMS = [["year", "lump sum"], [2020, 100], [2021, 104], [2022, 104], [2023, 110], [2024, 115]]
COSTS = [
    ["cost"],
    *(
        [x]
        for x in (
            120,
            45,
            980,
            310,
            2400,
            75,
            560,
            150,
            5200,
            330,
            0,
            720,
            410,
            1300,
            95,
            260,
            370,
            1900,
        )
    ),
]
CLOSED_FLAGS = [["closed"], *([int(k % 4 != 2)] for k in range(18))]
GROUPS = [["cover"], *(["injury" if k % 2 else "damage"] for k in range(18))]
CLAIMS = [
    ["claim", "accident_date", "report_date", "close_date", "paid", "case_reserve"],
    [1, "2022-02-10", "2022-02-20", "2022-09-01", 310, 0],
    [2, "2022-06-05", "2022-07-01", "2023-04-12", 2400, 0],
    [3, "2022-11-28", "2023-01-15", "2023-06-30", 560, 0],
    [4, "2022-09-14", "2022-09-18", None, 1300, 900],
    [5, "2023-01-20", "2023-01-25", "2023-03-02", 120, 0],
    [6, "2023-05-17", "2023-06-02", "2024-02-20", 980, 0],
    [7, "2023-12-19", "2024-02-01", None, 150, 700],
    [8, "2023-08-03", "2023-08-04", "2023-10-10", 0, 0],
    [9, "2024-03-22", "2024-03-29", "2024-07-15", 410, 0],
    [10, "2024-05-30", "2024-06-10", "2024-11-05", 260, 0],
    [11, "2024-10-08", "2024-10-21", None, 75, 500],
    [12, "2024-12-02", "2024-12-16", None, 0, 800],
]
PAYMENTS = [
    ["accident_date", "payment_date", "amount"],
    ["2021-03-10", "2021-05-02", 100],
    ["2021-04-21", "2021-11-15", 420],
    ["2021-08-14", "2022-03-20", 60],
    ["2021-08-14", "2022-09-28", 260],
    ["2021-12-01", "2023-02-17", 180],
    ["2022-01-19", "2022-04-06", 130],
    ["2022-06-25", "2022-12-13", 710],
    ["2022-10-30", "2023-01-26", 90],
    ["2022-10-30", "2023-07-04", 330],
    ["2022-11-11", "2024-05-23", 40],
    ["2023-02-27", "2023-06-16", 140],
    ["2023-07-08", "2023-10-19", 240],
    ["2023-09-15", "2024-02-09", 510],
    ["2023-12-22", "2024-03-14", 70],
    ["2024-04-18", "2024-08-27", 120],
    ["2024-09-06", "2024-12-20", 380],
]
LAWS = [
    ["risk", "law", "p1", "p2"],
    ["injury", "lognormal", 7.847, 1.434],
    ["damage", "lognormal", 6.881, 1.08],
]
_INJURY = 120, 45, 980, 310, 2400, 75, 560, 150, 5200, 330, 720, 410
_DAMAGE = 90, 60, 310, 75, 420, 130, 250, 40, 900, 210, 160, 380
PAIRS = [["injury", "damage"], *map(list, zip(_INJURY, _DAMAGE, strict=True))]
LEVELS = [[0.2, 0.3], [0.9, 0.95]]
CORRELATIONS = [["risk", "a", "b", "c"], ["a", 1, 0.9, 0.7], ["b", 0.9, 1, 0], ["c", 0.7, 0, 1]]
CAPITALS = [[100], [60]]
STACK = [
    ["segment", *PAID[0]],
    *(["motor", *row] for row in PAID[1:]),
    ["home", 2020, 80, 110, 124, 128, 129],
    ["home", 2021, 90, 131, 143, 149, None],
    ["home", 2022, 120, 160, 183, None, None],
    ["home", 2023, 130, 184, None, None, None],
    ["home", 2024, 150, None, None, None, None],
]
METHODS = [
    ["segment", "method", "options"],
    ["motor", "chain_ladder", "last=3"],
    ["home", "london_chain", None],
]
VOLUMES = [["line", "premium", "reserve"], ["motor_liability", 400, 900], ["property", 300, 150]]
FULL_VOLUMES = [
    ["line", "premium", "reserve", "premium_provision"],
    ["motor_liability", 400, 900, 0],
    ["property", 300, 150, 0],
]
COVERS = [
    ["claim", "cover", "accident_date", "close_date", "paid"],
    *(
        [k // 2 + 1, ("injury", "damage")[k % 2], "2023-03-15", "2024-01-20", x]
        for k, x in enumerate((120, 90, 980, 310, 45, 60, 2400))
    ),
]
TOWER = [
    ["retention", "cover", "reinstatements", "reinstatement_rates"],
    [5, 10, 1, 1],
    [15, 20, 1, 1],
]
_LARGE = 6.1, 22, 8.4, 10, 5.6, 14, 7.2, 31, 9.3, 6.8, 12.5, 18
LARGE_CLAIMS = [["year", "amount"], *([2019 + k % 4, x] for k, x in enumerate(_LARGE))]
CEDANT = [
    ["year", "policies", "premium"],
    *([2019 + k, 800 + 40 * k, 150 + 12 * k] for k in range(6)),
]
PROFILE = [
    ["mean_limit", "risks", "premium"],
    [4, 400, 40],
    [10, 300, 55],
    [25, 200, 65],
    [50, 100, 50],
]
ILFS = [["limit", "factor"], [5, 1], [10, 1.53], [15, 1.76], [30, 2], [50, 2.07]]
LOSSES = [[30], [20], [40]]
INSTALMENTS = [[1], [2], [6]]
WAGES = [[100], [108], [125]]
EXCEEDANCES = [[5, 0.5], [15, 0.2], [40, 0.05]]
YEAR_LOSSES = [[1, 30], [1, 20], [4, 40]]
PRICES = [[4, 6], [1.5, 5]]
MIXTURE = [[0.9, 20], [0.1, 300]]
DAMAGES = [[5, 100], [80, 200], [50, 50]]
BOUNDS = [[5, 10], [15, 20]]
LARGE_PAYMENTS = [
    ["claim", "origin", "development", "paid", "case_reserve"],
    *(
        [
            k + 1,
            2020 + k % 5,
            j + 1,
            (7 * k + 11 * j) % 40 * ((k + j) % 7 >= j),
            (90 + 13 * k) // (j + 1),
        ]
        for k in range(10)
        for j in range(5 - k % 5)
    ),
]
VICTIMS = [
    ["claim", "birth", "amount", "head", "deferral"],
    [4, 1990, 6, "care", 2],
    [4, 1990, 3, "earnings", 2],
    [5, 1961, 4, "other", 1],
]
AWARDS = [["reserved", "awarded"], [40, 31], [55, 60], [20, 9], [70, 48], [35, 0], [60, 52]]
