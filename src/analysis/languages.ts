// Lists the languages that have a stemmer or a stop list. An entry is a name, or NAME:STOP_LIST.

interface Language {
  name: string;
  /** Whether Snowball has a stemmer of this name. */
  stemmed: boolean;
  /** The name of its list in the stopword package. English has whippet's own. */
  stopList?: string;
}

const WITH_STEMMER = `arabic:ara armenian:hye basque:eus catalan:cat czech:ces danish:dan dutch:nld english esperanto:epo
  estonian:est finnish:fin french:fra german:deu greek:ell hindi:hin hungarian:hun indonesian:ind irish:gle italian:ita
  lithuanian:lit nepali norwegian:nob persian:fas polish:pol portuguese:por romanian:ron russian:rus serbian sesotho:sot
  spanish:spa swedish:swe tamil turkish:tur yiddish`;

const STOP_LIST_ONLY = `afrikaans:afr bengali:ben breton:bre bulgarian:bul chinese:zho croatian:hrv galician:glg
  gujarati:guj hausa:hau hebrew:heb japanese:jpn korean:kor kurdish:kur latin:lat latvian:lav malay:msa marathi:mar
  punjabi:panGu slovak:slk slovenian:slv somali:som swahili:swa tagalog:tgl ukrainian:ukr urdu:urd vietnamese:vie
  yoruba:yor zulu:zul`;

export const languages: readonly Language[] = [...parse(WITH_STEMMER, true), ...parse(STOP_LIST_ONLY, false)];

function parse(entries: string, stemmed: boolean): Language[] {
  return entries.split(/\s+/).map((entry) => {
    const [name, stopList] = entry.split(':');
    return { name, stemmed, stopList };
  });
}
