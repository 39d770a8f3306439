import { model, type GeomagnetismModel } from 'geomagnetism';
import type { Vec3 } from '../../protos/reading';
import { clamp, RAD_PER_DEG } from '../math/vector';
import { DAY_MS, latitudeAndHeight, siderealAngleRad } from './earth';

// Outside these dates the library throws or writes to the console. The field drifts about 0.1 µT a year, so the
// nearest date that it covers serves for years more.
const FIRST_DAY = Date.UTC(2015, 0, 1) / DAY_MS;
const LAST_DAY = Date.UTC(2029, 10, 13) / DAY_MS;

/** The World Magnetic Model. */
export class GeomagneticField {
  #today: { day: number; model: GeomagnetismModel } | undefined;

  /** The field in µT at a position in km, both in the inertial frame. */
  at(positionKm: Vec3, unixMs: number): Vec3 {
    const day = clamp(Math.floor(unixMs / DAY_MS), FIRST_DAY, LAST_DAY);
    if (this.#today?.day !== day) this.#today = { day, model: model(new Date(day * DAY_MS)) };

    const { latitudeRad, heightKm } = latitudeAndHeight(positionKm);
    const ascensionRad = Math.atan2(positionKm[1], positionKm[0]);
    const longitudeRad = ascensionRad - siderealAngleRad(unixMs);
    const place = [latitudeRad / RAD_PER_DEG, longitudeRad / RAD_PER_DEG, heightKm];
    const { x: northNt, y: eastNt, z: downNt } = this.#today.model.point(place);

    const [sinLatitude, cosLatitude] = [Math.sin(latitudeRad), Math.cos(latitudeRad)];
    const [sinAscension, cosAscension] = [Math.sin(ascensionRad), Math.cos(ascensionRad)];
    const outwardNt = -northNt * sinLatitude - downNt * cosLatitude;
    return [
      (outwardNt * cosAscension - eastNt * sinAscension) / 1000,
      (outwardNt * sinAscension + eastNt * cosAscension) / 1000,
      (northNt * cosLatitude - downNt * sinLatitude) / 1000,
    ];
  }
}
