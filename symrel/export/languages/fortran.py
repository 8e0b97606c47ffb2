"""Fortran 2008."""

from symrel.export.languages.language import Language, reserved_words

_KEYWORDS = "real integer end function module contains result if do use"
_USED_BY_THE_TEMPLATE = """
dp real64 gamma merge size sum matmul maxval all any atanh exponent scale huge spread dot_product
ieee_value ieee_quiet_nan ieee_positive_inf erf erfc erfc_scaled mod
"""

LANGUAGE = Language(
    template="fortran.f90.j2",
    comment="!",
    reserved=reserved_words(_KEYWORDS, _USED_BY_THE_TEMPLATE),
    power="{} ** {}",
    infinity="ieee_value(1.0_dp, ieee_positive_inf)",
    nan="ieee_value(1.0_dp, ieee_quiet_nan)",
    functions={"Gamma": "gamma", "erf": "erf", "erfc": "erfc", "erfcx": "erfc_scaled"},
    entry="given({place})",
    real_array="[real(dp) :: {}]",
    real_suffix="_dp",
    continuation=" &",
    ignores_case=True,
)
