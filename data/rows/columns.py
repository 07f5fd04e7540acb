"""What a column's header can be called, in Portuguese and English."""

from itertools import product

from data.tables.header_names import Vocabulary, header_key


def _vocabulary(**fields: str) -> Vocabulary:
    """Build a vocabulary from each field's headers, which are separated by commas."""
    return {name: [header_key(each) for each in text.split(",")] for name, text in fields.items()}


def _phrases(*parts: str) -> str:
    """Return every header that takes one choice from each part, separated by commas.

    For example, "data|dia" and "exame" give "data exame, dia exame".
    """
    return ", ".join(map(" ".join, product(*(part.split("|") for part in parts))))


_CARE = (
    "consulta|tratamento|exame|sessao|prestacao|ato|acto|cirurgia|dialise|hemodialise|"
    "fisioterapia|atendimento|realizacao"
)
_DATE_AND_TIME = "data hora|data e hora|dia hora|dia e hora"
_DATE_OF_CARE = f"{_phrases('data|dia', _CARE)}, appointment date, treatment date, data transporte"
_TIME_OF_CARE = (
    f"{_phrases(f'hora|horario|{_DATE_AND_TIME}', _CARE)}, "
    f"{_phrases('appointment|treatment', 'time|date time|date and time')}, "
    f"{_phrases('hora inicio|inicio', _CARE)}"
)
OF_CARE = frozenset(map(header_key, f"{_DATE_OF_CARE}, {_TIME_OF_CARE}".split(",")))
"""Headers that win over a bare “Data” or “Hora”, which may be when the request was made."""

_HAS = "|necessita|precisa|necessidade|usa|com|em|needs"
_UNITS = "|min|minutos|em minutos|minutes|in minutes|h|horas|em horas|hours|in hours"
_PATIENT_NUMBER = (
    "patient id, id utente, id doente, n utente, utente n, n doente, patient number, n sns, sns, "
    "n utente sns, n processo, processo"
)
_NUMBER_OF = "n|total|n total|qtd|quantidade"
_PRESCRIBED = "|prescritas|previstas|autorizadas|prescritos|previstos|autorizados"
_END_OF_SERIES = (
    f"valido ate, valid until, {_phrases('|data', 'validade|termino|ultima sessao|fim tratamento')}"
)
END_OF_SERIES = frozenset(map(header_key, _END_OF_SERIES.split(",")))
"""Headers for a series' last day that a single session's row may carry too."""

_AMOUNT = "valor|montante|custo|importancia|preco|amount|cost|price"
_BILLED, _IN_EUROS = "pago|faturado|facturado|cobrado|paid|billed|invoiced", "|eur|euros|em euros"
_KM = "km|kms|quilometros|quilometragem|kilometres"

_ORIGIN = "pick up address, local recolha, origem"

_PLACE = {
    "address": "address, morada, endereco, morada completa, full address, home address, morada "
    "utente, "
    "residencia, domicilio, street, street address, rua, arruamento, address 1, address line 1, "
    "morada 1, addresses, moradas",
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

_FACILITY_PLACE = _PLACE | {"address": f"{_PLACE['address']}, {_ORIGIN}"}
_CARRIER = (
    "carrier, carrier id, transportadora, transportador, entidade transportadora, corporacao, "
    "bombeiros, corpo bombeiros, quartel"
)

_TELEPHONE = (
    "telefone|telefones|telemovel|telef|tel|tlf|tlm|telem|contacto|contactos|contato|"
    "contacto telefonico|telefone telemovel|telephone|phone|mobile|mobile phone|contact"
)
_WHOSE = "|1|2|3|n|utente|doente|contacto|fixo|movel|casa|alternativo|familiar|cuidador|emergencia"
_REMARKS = (
    "remarks|remark|observacoes|observacao|obs|observ|notas|nota|comentarios|comentario|notes|note|"
    "comments|comment|indicacoes|instrucoes|instructions"
)
_FOR_WHOM = "|1|2|gerais|transporte|motorista|para motorista|condutor|recolha|for driver"

DRIVER_COLUMNS = _vocabulary(
    floor="floor, andar, piso, andar lado, andar e lado, andar fracao, apartamento, apartment",
    telephone=f"{_phrases('|n|patient', _TELEPHONE)}, {_phrases(_TELEPHONE, _WHOSE)}",
    remarks=f"{_phrases(_REMARKS, _FOR_WHOM)}, driver notes",
)
"""The columns that are only printed for the driver, which `data.rows.for_drivers` finds."""
AFTER_A_FLOOR = frozenset({"lado", "fracao", "fraccao"})
"""Headers that go on with a floor. Elsewhere they may be a side of the body, or a dose."""
UNDER_ANY_HEADING = frozenset(
    "andar floor telefone telemovel telephone phone observacoes remarks".split()
)
"""Words that name a driver's column even as the end of a header of two rows."""

REQUEST_COLUMNS = _vocabulary(
    id=f"id, {_PATIENT_NUMBER}, request id, id pedido, n pedido, pedido, requisicao, n requisicao, "
    "credencial, identificador, identificacao, codigo utente, codigo, code, ref, referencia, "
    "request, utente, doente, paciente, patient, numero",
    person=f"person, {_PATIENT_NUMBER}, codigo utente",
    name="name, nome, nome utente, nome doente, nome paciente, patient name, nome completo, full "
    "name, "
    "utente, doente, paciente, patient",
    **_PLACE,
    origin=f"origin, {_ORIGIN}, local origem, unidade origem, hospital origem, morada origem, "
    "nome origem, morada recolha, local partida, pick up, pick up location, from",
    facility="facility, destino, destination, facility id, unidade destino, local destino, "
    "hospital destino, nome destino, hospital, unidade saude, unidade, estabelecimento, clinica, "
    "clinic, entidade prestadora",
    date=f"{_DATE_OF_CARE}, date, data, data marcacao, data agendamento, data marcada, "
    "data prevista, data servico, data viagem, dia transporte, data inicio, start date, dia, day",
    time=f"{_TIME_OF_CARE}, time, hora, hora marcacao, hora agendamento, hora marcada, "
    "hora prevista, hora inicio, h inicio, start time, hora entrada, horario, "
    f"{_phrases(_DATE_AND_TIME, '|inicio|marcacao')}, date time, date and time, horas, hour, "
    "appointment, marcacao, inicio, start, entrada",
    end=f"{_phrases('hora fim|hora termo|hora conclusao', f'|{_CARE}|prevista')}, h fim, "
    f"{_phrases('fim', f'{_CARE}|previsto')}, {_phrases(_DATE_AND_TIME, 'fim')}, end time, "
    "finish time, termo, hora saida, saida",
    duration_min=f"{_phrases('duration|duracao|tempo', f'|{_CARE}|prevista|estimada', _UNITS)}, "
    f"{_phrases(_CARE, _UNITS[1:])}, {_phrases('horas|n horas|minutos', f'{_CARE}|')}, "
    "hours, minutes",
    companions="companions, acompanhantes, acompanhante, companion, n acompanhantes, n "
    "companions, escorts, acomp, com acompanhante, necessita acompanhante",
    staff="staff, profissionais, profissional, profissional saude, profissionais saude, "
    "accompanying staff, enfermeiro",
    mobility="mobility, mobilidade, posicao, position, need, needs, necessidade, necessidades, "
    "modalidade, tipo "
    "transporte",
    wheelchair=_phrases(_HAS, "wheelchair|cadeira rodas|cadeira|c rodas"),
    stretcher=_phrases(_HAS, "stretcher|maca|acamado"),
    oxygen=_phrases(_HAS, "oxygen|oxigenio|o2|oxigenoterapia|oxig"),
    ventilator=_phrases(_HAS, "ventilator|ventilador|ventilacao|ventilado"),
    isolation=_phrases(_HAS, "isolation|isolamento|isolado|isolated|isol"),
    individual="individual, transporte individual, individual transport, alone, sozinho, rides "
    "alone",
    journey="journey, trajeto, trajecto, sentido, direction, viagem, tipo viagem, trip type, "
    "percurso",
    weekdays="weekdays, dias semana, dias, days, days week, recorrencia, recurrence, repeat, "
    "repeats, repeticao",
    frequency="frequency, periodicidade, frequencia, frequencia semanal, periodicity, "
    f"{_phrases('periodicidade|frequencia', f'{_CARE}|sessoes|tratamentos')}, recorrencia, "
    "recurrence, repeticao, regularidade, vezes por semana, vezes semana, sessoes por semana, "
    "sessoes semana, n sessoes por semana, n sessoes semana, times a week",
    sessions=f"{_phrases(_NUMBER_OF, 'sessoes|tratamentos|sessions', _PRESCRIBED)}, "
    f"{_phrases('sessoes|sessions', _PRESCRIBED)}",
    exceptions="exceptions, except, excecoes, excepcoes, exceto, excepto, datas excluidas, "
    "dias excluidos, dias sem transporte, sessoes canceladas",
    until=f"until, ate, data fim, end date, repeat until, fim, end, {_END_OF_SERIES}",
    group="group, grupo, agrupamento, grupo atual, current group, group id, group number, "
    f"{_phrases('n|id|codigo', 'grupo|agrupamento')}",
    order="order, ordem, ordem recolha, pick up order",
    carrier=_CARRIER,
    status=f"status, {_phrases('estado|situacao', 'pedido|transporte|requisicao|consulta|')}",
    cancelled="cancelled, canceled, cancelado, cancelada, anulado, anulada, desmarcado, "
    "desmarcada, data cancelamento, data anulacao",
    active="active, ativo, ativa, activo, activa",
    needs="needs in words, necessidades por extenso",
    service="service, servico, servico destino, servico clinico, especialidade, specialty, "
    "speciality, valencia, department",
    agenda="agenda, agenda marcacao, nome agenda, codigo agenda",
    fixed=f"{_phrases('|hora|marcacao|consulta|horario', 'fixa|fixo')}, "
    f"{_phrases('fixed', '|time|appointment')}, nao remarcar, nao mudar, inamovivel, do not move",
    patient_paid=f"patient paid, {_phrases(_AMOUNT, '|por|per', 'utente|doente|patient')}",
    trip_paid=f"trip paid, {_phrases(_AMOUNT, '|por|per', 'grupo|agrupamento|group')}",
    paid=f"{_phrases(f'{_AMOUNT}|valor total|total|', _BILLED, _IN_EUROS)}, "
    f"{_phrases(_AMOUNT, 'total|a pagar|fatura|factura|transporte|viagem|', _IN_EUROS)}, "
    f"{_phrases('total|trip|paid|billed', 'amount|cost')}, total a pagar, total eur, pagamento",
    billed_km=f"{_phrases(_KM, 'faturados|facturados|pagos|cobrados|billed|percorridos|totais')}, "
    f"{_phrases('billed|total|n|', _KM)}, {_phrases(_KM, 'faturado|facturado')}",
)
# The user can give a column one of these fields, but their headers take no part in finding a table.
REQUEST_COLUMNS = {**REQUEST_COLUMNS, **dict.fromkeys(DRIVER_COLUMNS, ())}

FACILITY_COLUMNS = _vocabulary(
    id="id, facility id, codigo, code, sigla, identificador",
    name="name, nome, facility, facility name, designacao, unidade, unidade saude, hospital, "
    "estabelecimento, destino",
    **_FACILITY_PLACE,
)

CARRIER_COLUMNS = _vocabulary(
    id="id, carrier id, codigo, code, sigla, identificador",
    name=f"name, nome, carrier name, designacao, {_CARRIER}, entidade, base, station",
    **_FACILITY_PLACE,
    active="active, ativa, ativo, activa, activo, in use, em uso",
)
