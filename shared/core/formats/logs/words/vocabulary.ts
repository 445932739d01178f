/**
 * Every word that logs are read by. A heading is known if it is made wholly of these words, so `Systolic BP (AM)` and
 * `朝の最高血圧` need no entry of their own. A word that ends in `*` stands for anything that starts with it. Case and
 * accents do not matter.
 *
 * The English, German, Dutch, Swedish and Japanese headings follow apps' exports. The rest are the usual terms of each
 * language, and have not been checked against an export.
 */
export const HEADING_WORDS = {
  systolic: `sys syst sis sist sbp sap pas tas systol* sistol* sistól* szisztol* systool* sytol* bovendruk övertryck
    overtryk* yläpaine skurcz* систол* сад верхн* συστολ* büyük 最高 収縮期 收缩* 收縮* 高压 高壓 수축기 최고`,
  diastolic: `dia dias diast dys dbp dap pad tad diastol* diasztol* diastool* dystol* dyastol* distol* diyastol* onderdruk
    undertryck undertryk* alapaine rozkurcz* диастол* діастол* дад нижн* διαστολ* küçük 最低 拡張期 舒张* 舒張* 低压 低壓
    이완기 확장기 최저`,
  upper: "upper high hi top max maxim* massima alta hoch oben ober* boven hoog övre haute górne 上",
  lower: "lower low lo bottom min minim* baja baixa niedrig tief unten unter* onder laag undre basse dolne 下",
  pressure: `bp nibp bloodpressure pressure press rr blutdruck* druck bloeddruk druk blodtryck tryck blodtryk* tryk trykk
    verenpaine tension ta pa pression presión pressão pressione ciśnienie tlak vérnyomás tansiyon давление тиск ад πίεση
    血圧 血压 血壓 压 壓 혈압`,
  pulse: `pulse pulses puls pul pls pulso pulsos pulsaciones pulsazioni pulsação pulsações pulsation* pulsschlag pulsfrequenz pulssi
    pulzus polso pouls pols polsslag heartrate heartbeat heartbeats heart beats beat hr pr hf fc herzfrequenz herzschlag
    hartslag hartfrequentie hjärtfrekvens hjertefrekvens syke tętno tep tepová nabız battit* batimentos latidos cardiaque
    cardiaca cardiaco пульс чсс σφυγμ* 脈拍 心拍 脉搏 脈搏 脉率 心率 心跳 맥박 심박`,
  date: `date dates datum data dato fecha day tag dag jour giorno päivä päivämäärä pvm dátum tarih дата ημερομηνία
    日付 日 年月日 日期 날짜 일자 일`,
  time: `time times clock hour zeit uhrzeit zeitpunkt tijd tijdstip tid klockslag klokkeslæt klokkeslett tidspunkt
    aika kellonaika heure hora horario ora orario godzina czas čas idő időpont saat время час ώρα 時刻 時間 时间 时刻
    시간 시각`,
  instant: `datetime timestamp ts dt when measured recorded taken observed effective start epoch unix zeitstempel
    日時 일시`,
  filed: "created create creation inserted added entered logged saved end 記録 登録 记录",
  year: "year yr jahr jaar år année año anno ano rok год 年",
  month: "month monat maand månad mois mes mese miesiąc месяц 月",
  minute: "minute",
  zone: `timezone tz zone zeitzone tijdzone tidszon tidssone aikavyöhyke fuseau fuso zona huso strefa czasowa タイムゾーン 时区 時區
    시간대`,
  offset: "offset",
  utc: "utc gmt",
  period: "period session slot timeofday daytime tod meridiem tageszeit dagdeel moment momento 時間帯 时段 時段",
  patient: `patient patients subject participant person user users member client resident pt benutzer nutzer gebruiker
    användare bruger käyttäjä utilisateur usuario utilizador paciente paziente utente persona pacjent użytkownik pacient
    uživatel пациент пользователь ユーザー 患者 用户 用戶 使用者 환자 사용자`,
  recordNumber: "pid mrn",
  name: "name firstname lastname surname fullname vorname nachname naam namn nom nombre nome 氏名 名前 姓名 이름",
  id: "id identifier",
  number: "no nr num number code",
  unit: "unit units uom einheit eenheid enhet unité unidad 単位 单位",
  verdict: "verdict quality reliability reliable",
  rhythm: "rhythm",
  flags: "flags flag warnings",
  type: "type kind typ tipo mode truread metric parameter measure messmodus meetmodus mätläge モード",
  value: "value values qty quantity amount numeric wert werte waarde värde valeur valor valore 値 值",
  symptoms: "symptom* symptôme* síntoma* sintom* symtom beschwerden klachten oireet objawy симптом* 症状 症狀 증상",
  notes: `note notes comment* remark* memo notiz* kommentar* bemerkung* anmerkung* opmerking* notitie* anteckning* remarque*
    nota notas comentario* observaciones observações uwagi notatk* комментари* примечани* заметк* メモ 備考 备注 備註 메모`,
  average: `average ø averaged avg ave mean durchschnitt* mittel mittelwert gemiddeld* medel medelvärde moyenne promedio media
    średnia среднее 平均 평균`,
  /** Words that tell one reading of a row from another. */
  ordinal: `first second third fourth st nd rd th left right l r links rechts before after pre post sitting standing lying
    seated supine erste* zweite* dritte* 回目 左 右`,
  /** Words that change nothing. */
  filler: `blood measurement measurements reading readings result rate frequency local is of the at on in per and arm
    arterial arterielle arteriosa sanguine sanguigna frequence frecuencia frequenza frequencia frekvence ritmo rythme de del della
    di da du la et y e und en och mess messung meting meet mät mätning mesure medición misurazione medição pomiaru krwi
    измерения ms millis nanos from s seconds iso string の 測定 测量 測量 数 측정 수`,
} as const;

/** Words that tell one person's readings apart, and so are nobody's name. */
export const OCCASION_WORDS = `repeat retake recheck again initial final last next extra other new old best home clinic office
  work doctor gp nurse hospital pharmacy rest resting exercise walk run med meds medication medicine pill pills tablet tablets dose
  meal meals food coffee salt with without manual auto automatic wrist cuff monitor device machine omron withings beurer week wk
  weekend try attempt round set test trial take one two three a b c sit stand raw corrected baseline log diary export data table
  vor nach vorher nachher linker rechter sitzend stehend liegend woche zuhause praxis arzt gauche droit bras avant après assis debout
  couché semaine izquierdo derecho brazo antes después sentado pie semana sinistro destro braccio prima dopo voor na`;

/** Alone in a heading, these mean the pulse. */
export const RATE_WORDS = "rate frequenz fréquence frecuencia frequenza frequência";

/** The parts of a day. The same words may be in a heading or in a cell. */
export const PERIOD_WORDS = {
  am: "am 午前 上午 오전",
  pm: "pm 午後 下午 오후",
  morning: `morning morn breakfast waking wakeup morgen morgens früh vormittag vormittags ochtend morgon aamu matin mañana
    manhã mattina mattino rano утро утром 朝 早 早上 早晨 아침`,
  noon: "noon midday lunch mittag mittags midi mediodía południe день днём 昼 中午 점심",
  afternoon: "afternoon nachmittag nachmittags middag eftermiddag aprèsmidi tarde pomeriggio",
  evening: `evening eve dinner supper abend abends avond kväll aften kveld ilta soir noche noite sera wieczór вечер вечером
    夕 夕方 晩 夜 晚 晚上 저녁`,
  night: "night bed bedtime nacht nachts natt nuit notte noc ночь 就寝前 睡前",
} as const;

/** A heading that holds one of these anywhere, or is one marked `=`, is a warning of the monitor's. */
export const FLAG_STEMS = {
  "irregular-pulse": `irregul irrégul irregol ihb afib fibrill arrhythm arrythm arhythm arythm arytm aritm arritm
    rhythmusstör unregelmä vorhofflimm onregelmat oregelbund uregelm epäsäänn nieregular аритм нерегуляр 不規則 不整脈
    不规则 心律不 불규칙`,
  "body-movement": `=mov =movement =motion =moved bodymov bodymotion movementdet movementerr movementflag motiondet motionflag
    körperbeweg bewegungsfehler lichaamsbeweg kroppsrörelse kropsbevæg kroppsbeveg mouvementducorps mouvementcorp
    movimientocorp movimientodelcuerpo movimentocorp movimentodelcorpo ruchciała движениетела 体動 晃動 晃动 身体移动 움직임`,
  "cuff-loose": `cuffwrap cufffit cuffloose loosecuff cuffok cufferror cuffflag manschettensitz manschettenanleg manchetaanleg
    manschettguide brassard manguito bracciale braçadeira mankiet ぴったり巻 袖带 壓脈帶 커프`,
  position: `positioningind positionind positionerr positionflag positionok wrongposition improperposition positionierungs
    positionsanzeige positionsindik positieindic positionnement 姿勢ガイド`,
} as const;

/** A heading that holds one of these is about readings, and holds none. */
export const DERIVED_STEMS = `target goal limit thresh diff delta change categor class stage range index ratio score
  deviation stdev variab trend rolling moving count size anzahl ziel 回数 次數 次数 birth geburt dob updat modif afibmode
  pulsewave pulswelle amplitude pulseox`;

/** What cells say. */
export const CELL_WORDS = {
  yes: "yes y true t x 1 ja j oui sí sim tak да kyllä はい あり 有 是 예",
  no: "no n false f 0 off nein nee nej nei non não nie нет ei いいえ なし 無 无 否 아니오",
  /** What a list with nothing in it says. */
  none: "keine geen inga aucun aucune ninguno ninguna nessuno nenhum nenhuma brak 없음",
  /** The fault itself, whichever way the heading asks. */
  fault: `detected irregular ihb afib loose tight ng error incorrect wrong bad high low erkannt festgestellt gedetecteerd
    upptäckt détecté detectado rilevato detetado wykryto locker desserré lâche flojo suelto allentato solta frouxa luźny
    検出 緩い ゆるい 高い 低い 检测到 檢測到 偵測到 감지`,
  sound: `ok good correct normal regular notdetected undetected nichterkannt nichtfestgestellt nietgedetecteerd nondétecté
    nodetectado nonrilevato nãodetetado nãodetectado niewykryto korrekt correcto corretto correto prawidłowo
    未検出 正しい 未检测到 未檢測到 未偵測到`,
  morning: "m",
  evening: "e",
} as const;
