import { fold } from '../../basics';

/** Common first names of pupils in France, folded. They are only a hint: no name is refused for not being here. */
const FIRST_NAMES = new Set(
  `aaron achille adam adele adrien agathe aicha alan alba alban albane alessio alex alexandra alexandre alexia alexis ali alice alicia
  aline alix aliya alma alya amandine ambre amel amelia amelie amina aminata amine amir amira ana anae anaelle anais anas andrea ange
  angele anna anne anouk anthony antoine antonin apolline arthur assia aubin audrey augustin aurelien aurore ava axel axelle aya ayden
  ayoub baptiste basile bastien benjamin benoit bilal blanche bryan camille candice capucine carla caroline cassandra cecile celeste
  celestin celia celine charlie charline charlotte chiara chloe claire clara clarisse clea clemence clement clementine cleo coline
  come constance coralie corentin cyril damien diane diego djibril dorian dylan eden edgar edouard elea elena eleonore elias elie
  elina eline elio eliot eliott elisa elise ella elodie eloi eloise elsa emeline emie emile emilie emma emmy emy enola enora enzo eric
  erwan esteban esther ethan etienne eva evan eve ewen fabien fanny fatima fatou fatoumata faustine felix flavie flora florian gabin
  gabriel gabrielle gael gaelle gaetan garance gaspard gauthier giulia gregoire guillaume gustave hamza hana hanna hector helene heloise
  hugo ibrahim ilan ilyes imane imran ines inaya iris isaac ismael jade jean jeanne jeremy joseph josephine jules julia julie julien
  juliette justine karim kenza kenzo kevin killian kylian lana lara laura laure lea leana leandre leane leila lena lenny leo leon leonie
  liam lila lilian lilou lily lina line lisa lise lison livia loan loic lola lorenzo lou louane louis louisa louise louka louna luc
  luca lucas lucie lucien lucile luna lya lyam lyna madeleine mae mael maelle maelys maeva mahe maia malik malo mamadou manel manon
  marceau margaux margot maria mariam marie marine marion marius maryam matheo mathias mathilde mathis mathys matteo matthieu maud
  max maxence maxime maya mehdi melina melissa mia mila milan milo mohamed morgane moussa myriam nadia nael naila naim nathan nicolas nina
  nino ninon noa noah noam noe noemie nolan nolwenn nora nour oceane octave olivia omar oscar pablo paul pauline pierre quentin rafael
  raphael rayan remi romain romane romy rose ruben sacha salma salome sami samuel sara sarah sasha selma sofia sofiane sohan solene
  sophie soren stella suzanne swann tess thais thea thelma theo theophile thibault tiago tim timeo timothee titouan tom tony tristan
  ugo ulysse valentin valentine victoire victor victoria violette wassim william yael yanis yann yasmine yassine younes youssef zelie zoe`.split(
    /\s+/,
  ),
);

/** Only the first word is looked up, so `Jean-Noël` and `Léa Marie` count. */
export function isKnownFirstName(name: string): boolean {
  const [firstWord = ''] = fold(name).split(' ', 1);
  return FIRST_NAMES.has(firstWord);
}

/** Whether any word of the text is a common first name. */
export const hasFirstName = (text: string) => text.split(' ').some(isKnownFirstName);
