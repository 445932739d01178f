import { toWords } from "../formats/csv/heading.ts";
import { SYMPTOMS, type Symptom } from "./recording.ts";

/** How apps and patients name the symptoms that the rules know. Case, accents and spaces do not matter. */
const SYMPTOM_WORDS = {
  "chest-pain": `chestpain chestpains chesttightness chesttightnessorpain brustschmerz brustschmerzen pijnopdeborst bröstsmärta
    douleurthoracique douleursthoraciques douleuràlapoitrine dolordepecho dolorenelpecho dolortorácico dolorealpetto
    doloretoracico dornopeito dortorácica bólwklatce bólwklatcepiersiowej больвгруди 胸痛 胸の痛み 胸闷 胸悶 흉통`,
  breathless: `breathless shortnessofbreath shortofbreath sob breathlessness difficultybreathing dyspnea dyspnoea atemnot
    luftnot kurzatmigkeit kortademigheid andfåddhet essoufflement dyspnée faltadeaire disnea affanno fiatocorto dispnea
    faltadear dispneia duszność duszności одышка 息切れ 呼吸困難 呼吸困难 气短 氣短 호흡곤란`,
  "severe-headache": `severeheadache starkekopfschmerzen ernstigehoofdpijn svårhuvudvärk violentmaldetête dolordecabezaintenso
    fortemalditesta dordecabeçaforte silnybólgłowy 激しい頭痛 剧烈头痛 劇烈頭痛`,
  "vision-change": `visionchange blurredvision blurryvision visionchanges sehstörung sehstörungen wazigzien troublesvisuels
    visionfloue visiónborrosa vistaoffuscata visãoturva zaburzeniawidzenia 视物模糊 視力模糊`,
  weakness: "weakness schwäche faiblesse debilidad debolezza fraqueza osłabienie",
  "speech-difficulty": `speechdifficulty slurredspeech difficultyspeaking sprachstörung sprachstörungen troublesdelaparole
    dificultadparahablar difficoltàaparlare dificuldadeparafalar zaburzeniamowy 言语不清 口齒不清`,
  confusion: "confusion confused verwirrtheit verwardheid confusione confusão splątanie 意识模糊 意識模糊",
  fainting: `fainting fainted passedout syncope ohnmacht flauwvallen évanouissement desmayo svenimento desmaio omdlenie обморок
    失神 晕厥 暈厥 실신`,
  dizziness: `dizziness dizzy lightheaded lightheadedness schwindel duizeligheid yrsel vertige vertiges mareo mareos vertigini
    capogiro tontura tonturas zawrotygłowy головокружение めまい 头晕 頭暈 어지러움`,
  seizure: "seizure seizures convulsion convulsions",
  headache: "headache",
  "upper-abdominal-pain": "upperabdominalpain",
  swelling: "swelling",
} as const;

/** Words that join two symptoms, and words that deny one. */
const SYMPTOM_GRAMMAR = {
  and: "and with und mit en och et avec y con e com i и",
  not: "no not none false denies without kein keine ohne geen ingen pas sans sin senza nessun sem não bez brak без нет",
} as const;

/** The longest name above has this many words. */
const MOST_WORDS = 5;
const LONGEST_NAME = 200;

const squeeze = (text: string): string => toWords(text.slice(0, LONGEST_NAME)).replaceAll(" ", "");

function indexNames<Meaning extends string>(lists: Record<Meaning, string>): Map<string, Meaning> {
  const meanings = Object.keys(lists) as Meaning[];
  return new Map(meanings.flatMap((meaning) => lists[meaning].split(/\s+/).map((name) => [squeeze(name), meaning])));
}

const SYMPTOM_OF_NAME = indexNames<Symptom>(SYMPTOM_WORDS);
const GRAMMAR_OF_WORD = indexNames(SYMPTOM_GRAMMAR);

/** The symptom that a text names, if it says nothing else. */
export const findSymptom = (text: string): Symptom | undefined => SYMPTOM_OF_NAME.get(squeeze(text));

export const findGrammar = (word: string): keyof typeof SYMPTOM_GRAMMAR | undefined =>
  GRAMMAR_OF_WORD.get(squeeze(word));

/** The symptoms named anywhere in a clause, or none if another of its words is a denial. */
function readClause(clause: string): Symptom[] {
  const words = toWords(clause).split(" ");
  const named: Symptom[] = [];
  for (let at = 0; at < words.length; ) {
    let length = Math.min(MOST_WORDS, words.length - at);
    const symptomOf = (count: number): Symptom | undefined => SYMPTOM_OF_NAME.get(words.slice(at, at + count).join(""));
    while (length > 1 && !symptomOf(length)) length--;
    const symptom = symptomOf(length);
    if (symptom) named.push(symptom);
    else if (GRAMMAR_OF_WORD.get(words[at]) === "not") return [];
    at += length;
  }
  return named;
}

/** The known symptoms that some texts speak of, as "short of breath since noon" does and "no chest pain" does not. */
export function recognizeSymptoms(texts: readonly string[]): Symptom[] {
  const named = texts.flatMap((text) => text.split(/[.,;!?、，；。]|\b(?:but|and)\b/i)).flatMap(readClause);
  return SYMPTOMS.filter((symptom) => named.includes(symptom));
}

/** The known symptoms that some texts report, and each text that says something else, which a person should read. */
export function readSymptoms(texts: readonly string[]): { known: Symptom[]; unread: string[] } {
  const isRead = (text: string): boolean =>
    Boolean(findSymptom(text) ?? findSymptom(text.replace(/^no /i, "")) ?? findGrammar(text));
  return { known: recognizeSymptoms(texts), unread: texts.filter((text) => !isRead(text)) };
}
