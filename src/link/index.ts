/**
 * The ground link: serves a craft as CCSDS space packets, and operates one from the ground.
 *
 * @packageDocumentation
 */
export { connectLink, type ConnectLinkOptions, type LinkClient } from './client';
export type { Beacon } from './connection';
export { loadKey } from './key';
export { LinkError, type LinkErrorKind } from './link-error';
export type { CraftDescription } from './messages';
export { type LinkServer, serveLink, type ServeLinkOptions } from './server';
export type { LinkAddress } from './tcp';
export type { Transport, TransportListener } from './transport';
