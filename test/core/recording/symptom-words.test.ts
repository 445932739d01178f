import { describe, expect, it } from "vitest";
import { SYMPTOMS } from "../../../shared/core/recording/recording.ts";
import { findSymptom, readSymptoms } from "../../../shared/core/recording/symptom-words.ts";
import { collectSymptoms, SYMPTOM_LIMITS } from "../../../shared/core/recording/symptoms.ts";

const phrases = (text) => text.split(/\s*[|\n]\s*/).filter(Boolean);

it.each(SYMPTOMS)("knows %s by its own name", (name) => {
  expect(readSymptoms([name])).toEqual({ known: [name], unread: [] });
  expect(findSymptom(name)).toBe(name);
});

const REPORTS = {
  "chest-pain": `chest pain not relieved by rest | my chest hurts | Chest pain and sweating | chest pain and no appetite
    no appetite and chest pain | no fever, chest pain | No, chest pain | no relief from chest pain | chest feels tight
    never had chest pain like this | no chest pain until today | can't walk without chest pain | not just chest pain
    no change in my chest pain | chest pain won't go away | chest pain no better | Chest pain? Yes | Chest pain? No idea
    not sure if heartburn or chest pain | I don't know if it's chest pain | pain in my arm, chest and jaw
    no chest pain, just tightness | chest pain but not dizzy | chest pain no dizziness | {"code":"chest-pain"} | chestPain
    dizziness: no chest pain: yes | no more chest pain than usual | not without chest pain | nothing but chest pain
    no pain in the head, pain in the chest | chest pain, nothing helps | pain in chest not head | CHEST PAIN!!!
    no I have chest pain | chest pain not mild | chest pain not again | oh no chest pain | pijn op de borst gaat niet over
    had no chest pain this morning, but I have it now | I am not well chest pain
    not had chest pain this severe
     didn't sleep because of chest pain | no sleep with chest pain | chest pain is not going
    Schmerzen in der Brust | Druck oder Schmerz in der Brust | Brustschmerzen gehen nicht weg | Engegefühl in der Brust
    noch nie solche Brustschmerzen | kein Fieber, aber Brustschmerzen | pijn op de borst | drukkend gevoel op de borst
    ont i bröstet | tryck över bröstet | douleur dans la poitrine | j'ai mal à la poitrine | oppression thoracique
    douleur thoracique qui ne passe pas | me duele el pecho | no se me quita el dolor de pecho | no para el dolor de pecho
    dolore al petto | mi fa male il petto | dor no peito | aperto no peito que não passa | boli mnie w klatce piersiowej
    ból w klatce nie ustępuje | боль в груди не проходит | не проходит боль в груди | давит в груди | 胸が痛い
    胸の痛みが治らない | 熱なし胸痛 | 胸が苦しい | 胸口疼 | 胸痛不止 | 没有发烧，胸痛 | 没有发烧有胸痛 | 가슴이 아파요 | 흉통이 없어지지 않아요`,
  breathless: `short of breath without doing anything | I can't breathe | cannot catch my breath | trouble breathing
    hard to breathe | can't breathe well | not getting enough air | SOB | no chest pain but short of breath
    No chest pain. Breathless | seit gestern Atemnot | ich bekomme keine Luft | kann nicht atmen | ik ben benauwd
    svårt att andas | j'ai du mal à respirer | je n'arrive pas à respirer | no puedo respirar | me falta el aire
    non riesco a respirare | mi manca il fiato | não consigo respirar | falta de ar | nie mogę oddychać | brak tchu
    не хватает воздуха | трудно дышать | 息ができない | 息苦しい | 喘不过气 | 呼吸困难 | 숨이 차요 | 호흡곤란`,
  "severe-headache": `worst headache of my life | my head hurts terribly | headache, really bad | splitting headache
    starke Kopfschmerzen | ernstige hoofdpijn | svår huvudvärk | violent mal de tête | dolor de cabeza intenso
    forte mal di testa | dor de cabeça forte | silny ból głowy | сильная головная боль | 激しい頭痛 | 剧烈头痛 | 심한 두통`,
  "vision-change": `blurred vision | seeing double | can't see out of my left eye | loss of vision | ich sehe verschwommen
    wazig zien | troubles visuels | veo borroso | vista offuscata | visão turva | zaburzenia widzenia | двоится в глазах
    目がかすむ | 视物模糊 | 눈이 침침해요`,
  weakness: `can't move my left arm | face is drooping | no strength in my arm | no feeling in my leg | Arm ist gelähmt
    geen kracht in mijn arm | faiblesse | no puedo mover el brazo | debolezza | fraqueza | osłabienie | онемела рука
    力が入らない | 手脚无力 | 팔에 힘이 없어요`,
  "speech-difficulty": `slurred speech | can't speak properly | trouble finding words | kann nicht richtig sprechen
    moeite met praten | troubles de la parole | dificultad para hablar | difficoltà a parlare | dificuldade para falar
    zaburzenia mowy | нарушение речи | ろれつが回らない | 口齿不清 | 말이 어눌해요`,
  confusion: "he is confused | not making sense | verwirrt | in de war | confusão | splątanie | спутанность | 意识模糊",
  fainting: `fainted with no warning | I passed out | fainted felt nothing | lost consciousness | bin ohnmächtig geworden
    flauwgevallen | jag svimmade | je me suis évanouie | me desmayé sin aviso | sono svenuta | desmaiei | zemdlałam
    потеряла сознание | 気を失った | 晕倒了 | 기절했어요`,
  dizziness: `No chest pain, dizzy | never felt so dizzy | not very well, dizzy | Chest pain: no, dizziness: yes
    denies chest pain and has dizziness | mir ist schwindelig | la tête qui tourne | mi gira la testa | кружится голова
    胸痛なし、めまいあり | 어지러워요`,
  seizure:
    "had a fit | convulsions | Krampfanfall | crise d'épilepsie | convulsión | drgawki | судороги | けいれん | 抽搐 | 경련",
  headache:
    "mild headache | headache, not severe | my head hurts | Kopfweh | mal à la tête | болит голова | 頭が痛い | 두통",
  "upper-abdominal-pain": `pain under my right ribs | epigastric pain | stomach ache | Schmerzen im Oberbauch
    pijn in de bovenbuik | dolor en la boca del estómago | ból w nadbrzuszu | みぞおちが痛い | 上腹痛`,
  swelling:
    "swollen ankles | my face is puffy | geschwollene Füße | pieds gonflés | pies hinchados | отеки | むくみ | 水肿",
};

describe.each(Object.entries(REPORTS))("hears %s", (symptom, texts) => {
  it.each(phrases(texts))("in %j", (text) => expect(readSymptoms([text]).known).toEqual([symptom]));
});

it.each(
  phrases(`no chest pain | I don't have chest pain | I don’t have any chest pain today | Chest pain? No | Chest pain: none
    No chest pain, shortness of breath or dizziness | No chest pain, dizziness, or fainting | denies dizziness or fainting
    no chest pain and no dizziness | not dizzy | my chest doesn't hurt | no pain in my chest | no trouble breathing
    no fever or chest pain | neither dizzy nor breathless | no longer short of breath | chest pain - no | chest pain free
    chest pain: no dizziness: no | no severe headache | no blurred vision | never fainted | no chest pain/dizziness
    no chest pain or tightness | I have not had any chest pain | no symptoms | none | No. | I feel fine | All good, thanks
    feeling well today, no complaints | nothing to report | n/a | no chest pain since yesterday | without chest pain
    no vision changes or headache | chest pain (no) | breathing is fine | no feeling of dizziness | no further chest pain
    keine Atemnot | keine Schmerzen in der Brust | weder Schwindel noch Atemnot | Brustschmerzen: nein | mir geht es gut
    keine Brustschmerzen, Atemnot oder Schwindel | geen pijn op de borst | geen hoofdpijn of duizeligheid
    inte ont i bröstet | jag mår bra | pas de douleur thoracique | je n'ai pas mal à la poitrine | tout va bien
    no tengo dolor de pecho | no me duele el pecho | sin mareos ni dolor de cabeza | estoy bien | non ho dolore al petto
    nessun dolore al petto | sto bene | sem dor no peito | não tenho dor no peito | não estou com falta de ar
    nie mam bólu w klatce piersiowej | bez duszności | боли в груди нет | нет одышки | грудь не болит | все хорошо
    胸痛なし | 胸の痛みはありません | 胸痛や息切れはない | 元気です | 没有胸痛 | 无胸闷、气短 | 胸不痛 | 흉통 없음 | 가슴이 아프지 않아요`),
)("finds nothing to tell in %j", (text) => expect(readSymptoms([text])).toEqual({ known: [], unread: [] }));

it.each(
  phrases(`coughing up blood | I don't feel well | not good | no better | breathing not ok | no me siento bien | mir geht es nicht gut | sober | palpitations
    no urine since yesterday | no sleep | my knee hurts | back pain, no chest pain | pain in my back, not in my chest
    knee hurts and chest is fine | no chest pain but my knee hurts | no rash or chest pain | no chest pain when walking
    blood pressure is high | 😰 | 226/133 | yes | ألم في الصدر | I feel | 元気がない | 不好 | help | lower abdominal pain`),
)("leaves %j for a person to read", (text) => expect(readSymptoms([text])).toEqual({ known: [], unread: [text] }));

it("asks a person to read what stands beside a known symptom", () => {
  const texts = ["my tongue is swelling", "dizzy and vomiting blood", "severe belly pain"];
  expect(readSymptoms([...texts, "dizzy again this morning"]).unread).toEqual(texts);
});

describe("collecting symptoms", () => {
  const diary = "I am fine today. ".repeat(60);
  const many = Array.from({ length: 3 * SYMPTOM_LIMITS.count }, (_, at) => `itch ${at}`);

  it.each([
    ["the end of a long text", [`${diary} Then I passed out`]],
    ["the last of too many texts", [...many, "passed out"]],
    ["the last of too many that name a symptom", [...many.map((text) => `dizzy, ${text}`), "passed out"]],
    ["a name after more text than is read", [diary.repeat(200), "fainting"]],
    ["an object's value", { note: "passed out" }],
    ["a line of its own", "Chest pain: no\nFainted at the shops"],
  ])("loses no red flag in %s, and stays within the limits", (_case, written) => {
    const kept = collectSymptoms(written);
    const { known, unread } = readSymptoms(kept);
    expect(known).toContain("fainting");
    expect(known).not.toContain("chest-pain");
    expect(unread).not.toEqual([]);
    expect(kept.length).toBeLessThanOrEqual(SYMPTOM_LIMITS.count);
    expect(Math.max(...kept.map((text) => text.length))).toBeLessThanOrEqual(SYMPTOM_LIMITS.characters);
    expect(collectSymptoms(kept)).toEqual(kept);
  });

  it("does not take a list of denials apart", () => {
    const text = "No chest pain, dizziness, or fainting";
    expect(collectSymptoms(text)).toEqual([text]);
    expect(collectSymptoms("Chest pain, tired")).toEqual(["chest-pain", "tired"]);
  });
});
