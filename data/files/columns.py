"""What a column's header can be called, in Portuguese and English."""

import re
from collections.abc import Mapping, Sequence

from data.text import words

Vocabulary = Mapping[str, Sequence[str]]
"""Each field's headers, the most telling first."""

_FILLERS = frozenset({"de", "da", "do", "dos", "das", "of", "the", "o"})


def header_key(header: str) -> str:
    """`N.º do Utente (obrigatório)` and `n_utente` are the same header."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", re.sub(r"\(.*?\)|\[.*?\]", " ", header))
    tokens = (
        "n" if each in ("no", "nr", "num", "numero", "number") else each
        for each in words(spaced).split()
    )
    return "".join(each for each in tokens if each not in _FILLERS)


def _vocabulary(**fields: str) -> Vocabulary:
    return {name: [header_key(each) for each in text.split(",")] for name, text in fields.items()}


_PLACE = {
    "address": "address, morada, endereco, morada completa, full address, home address, morada "
    "utente, "
    "residencia, domicilio, street, street address, rua, arruamento, address 1, address line 1, "
    "morada 1, pick up address, local recolha, origem, addresses, moradas",
    "address_more": "address 2, address line 2, morada 2",
    "number": "porta, n porta, n policia, door, door number, house number, numero",
    "postcode": "postcode, codigo postal, cod postal, c postal, cp, cp7, postal code, zip, zip "
    "code, cp4",
    "postcode_end": "cp3",
    "locality": "locality, localidade, localidade postal, town, city, cidade, povoacao, freguesia",
    "municipality": "municipality, concelho, municipio, council, concelho residencia",
    "lat": "lat, latitude",
    "lon": "lon, longitude, lng, long",
    "coordinates": "coordinates, coordenadas, gps, coordenadas gps, lat lon, lat long",
}

_CARRIER = (
    "carrier, carrier id, transportadora, transportador, entidade transportadora, corporacao, "
    "bombeiros, corpo bombeiros, quartel"
)

REQUEST_COLUMNS = _vocabulary(
    id="id, patient id, id utente, id doente, n utente, utente n, n doente, patient number, n "
    "sns, sns, "
    "n processo, processo, request id, id pedido, n pedido, pedido, requisicao, n requisicao, "
    "credencial, "
    "identificador, identificacao, codigo utente, codigo, code, ref, referencia, request, utente, "
    "doente, "
    "paciente, patient, numero",
    name="name, nome, nome utente, nome doente, nome paciente, patient name, nome completo, full "
    "name, "
    "utente, doente, paciente, patient",
    **_PLACE,
    facility="facility, destino, destination, facility id, unidade destino, local destino, "
    "hospital, "
    "hospital destino, unidade saude, unidade, estabelecimento, clinica, clinic, entidade "
    "prestadora",
    date="date, data, data consulta, appointment date, data transporte, data tratamento, data "
    "marcacao, "
    "data inicio, start date, dia, day, dia consulta",
    time="time, hora, hora consulta, appointment time, hora marcacao, hora tratamento, hora "
    "marcada, "
    "horario, horas, hour, data hora, data e hora, date time, date and time, appointment, marcacao",
    duration_min="duration min, duration, duracao, duracao min, duration minutes, duracao minutos, "
    "duracao em minutos, duracao consulta, duracao prevista, minutes, minutos",
    companions="companions, acompanhantes, acompanhante, companion, n acompanhantes, n "
    "companions, escorts, acomp",
    staff="staff, profissionais, profissional, profissional saude, profissionais saude, "
    "accompanying staff, enfermeiro",
    mobility="mobility, mobilidade, posicao, position, need, needs, necessidade, modalidade, tipo "
    "transporte",
    wheelchair="wheelchair, cadeira rodas, cadeira",
    stretcher="stretcher, maca, acamado",
    oxygen="oxygen, oxigenio, o2",
    ventilator="ventilator, ventilador, ventilacao",
    isolation="isolation, isolamento, isolado, isolated",
    individual="individual, transporte individual, individual transport, alone, sozinho, rides "
    "alone",
    journey="journey, trajeto, trajecto, sentido, direction, viagem, tipo viagem, trip type, "
    "percurso",
    weekdays="weekdays, dias semana, dias, days, days week, recorrencia, recurrence, repeat, "
    "repeats, repeticao",
    until="until, ate, data fim, end date, repeat until, fim",
    group="group, grupo, agrupamento, grupo atual, current group",
    order="order, ordem, ordem recolha, pick up order",
    carrier=_CARRIER,
)

FACILITY_COLUMNS = _vocabulary(
    id="id, facility id, codigo, code, sigla, identificador",
    name="name, nome, facility, facility name, designacao, unidade, unidade saude, hospital, "
    "estabelecimento, destino",
    **_PLACE,
)

CARRIER_COLUMNS = _vocabulary(
    id="id, carrier id, codigo, code, sigla, identificador",
    name=f"name, nome, carrier name, designacao, {_CARRIER}, entidade, base, station",
    **_PLACE,
    active="active, ativa, ativo, activa, activo, in use, em uso",
)


def match_columns(header: Sequence[str], vocabulary: Vocabulary) -> dict[str, int]:
    """Each field's column. A header that could be two fields goes to the one that needs it."""
    keys = [header_key(each) for each in header]
    matched: dict[str, int] = {}
    for field, synonyms in vocabulary.items():
        for synonym in synonyms:
            free = [
                at for at, key in enumerate(keys) if key == synonym and at not in matched.values()
            ]
            # A bare “N.º” is the door when it follows the street, and else the row's id.
            follows_street = free and free[0] and keys[free[0] - 1] in vocabulary["address"]
            if free and (synonym != "n" or bool(follows_street) == (field == "number")):
                matched[field] = free[0]
                break
    return matched
