// The sizes of columns, in characters. Forms, files and ENTs' replies are held to them.
export const MAX_ORIGIN_LENGTH = 14;
export const MAX_LOGIN_LENGTH = 235;
export const MAX_NAME_LENGTH = 255;
export const MAX_CLASS_LENGTH = 150;
/** For one pupil. A group's name is as long as a class's. */
export const MAX_GROUPS = 50;
export const MAX_SIECLE_ID_LENGTH = 40;
/** An origin, a colon and a login, whose length lower-casing can double. */
export const MAX_KEY_LENGTH = 490;
