"""Papers that define several methods."""

SCHILLING_DOI = "Schilling and Doi (2014)"
FENG = "Feng, Leemis and Sasinowska (2022)"
BROWN = "Brown, Cai and DasGupta (2001)"
GUAN = "Guan (2011)"
FELDMAN_COUSINS = "Feldman and Cousins (1998)"
MIETTINEN_NURMINEN = "Miettinen and Nurminen (1985)"
