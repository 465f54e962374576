"""What spreadsheets and people call a row that sums up the others, in many languages."""

import re
import unicodedata


def words_of(text: str) -> list[str]:
    """Without case and accents."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    plain = "".join(c for c in letters if unicodedata.category(c)[0] != "M")
    return re.findall(r"[^\W\d_]+", plain)


_TOTAL = """total totals subtotal sum summe gesamt gesamtsumme gesamtergebnis insgesamt somme totaux
    totale somma suma soma totaal som summa totalt yhteensä razem ogółem celkem součet spolu
    összesen összeg toplam ukupno skupaj kokku jumlah tổng итог итого всего сумма разом всього сума
    общо σύνολο άθροισμα 合计 合計 总计 總計 总和 總和 小计 小計 総計 求和 합계 총계
    المجموع مجموع الإجمالي סכום รวม ผลรวม कुल"""
_MEAN = """mean average mittelwert durchschnitt moyenne promedio gemiddelde medelvärde gennemsnit
    gjennomsnitt keskiarvo średnia průměr priemer átlag ortalama среднее середнє 平均 平均值 平均値
    평균 المتوسط ממוצע ค่าเฉลี่ย औसत"""
_MIDDLE = """avg mittel schnitt media medie medio medel snitt rata bình μέσος median médiane mediana
    mediaan geomean gmean медиана 中位数 中央値"""
_LEAST = """min mini minimum minima minimo minimi minim minimal minimalwert kleinster lowest least
    smallest küçük düşük nhỏ мин минимум минимальное мін мінімум ελάχιστο 最小 最低 最小值 最小値
    최소 최저 최소값 최솟값 الأدنى מינימום ต่ำสุด न्यूनतम"""
_MOST = """max maxi maximum maxima maximo massimo maksimi maxim maks maksimum maximal maksimal
    maximalwert größter highest largest büyük yüksek lớn макс максимум максимальное μέγιστο 最大
    最高 最大值 最大値 최대 최고 최대값 최댓값 الأقصى מקסימום สูงสุด अधिकतम"""
_ANY = ("total", "mean", "median", "minimum", "maximum")

FUNCTIONS_OF: dict[str, tuple[str, ...]] = {
    word: functions
    for words, functions in (
        (f"{_TOTAL} all overall result ergebnis résultat resultado", _ANY),
        (f"{_MEAN} {_MIDDLE}", ("mean", "median")),
        (_LEAST, ("minimum",)),
        (_MOST, ("maximum",)),
        ("best worst ideal nadir", ("minimum", "maximum")),
        ("count n anzahl nombre nb cuenta conteggio aantal количество 计数 個数", ("count",)),
    )
    for word in words_of(words)
}
"""What a row may hold if its label has this word. A total may be a mean in one of its columns."""
SURE = frozenset(words_of(f"{_TOTAL} {_MEAN}"))
"""The words that no one would call a choice by."""
VAGUE = frozenset(("all", "overall", "result", "best", "worst", "ideal", "n", "nb"))
"""As one word of a longer label, these raise no doubt."""
FILLERS = frozenset(
    words_of("grand général general geral value values wert en giá trị trung nhất cộng όρος")
)
"""What a label may have beside its word."""
SPREADS = frozenset(
    words_of(
        """std sd dev stdev stddev deviation sem var variance range spread stabw stdabw varianz
        standardabweichung spannweite écart desviación desvio deviazione standaarddeviatie
        отклонение 标准差 標準偏差"""
    )
)
"""Rows called so may stand among the others, and are not checked."""
