package imports

import "strings"

// A vocabulary gives each role of a column its usual titles, the likeliest first.
// Letter case, accents, punctuation and units play no part in matching them.
type vocabulary map[string]string

func (v vocabulary) titles(role string) []string { return strings.Fields(v[role]) }

func joinVocabularies(parts ...vocabulary) vocabulary {
	joined := vocabulary{}
	for _, part := range parts {
		for role, titles := range part {
			joined[role] = strings.TrimSpace(joined[role] + " " + titles)
		}
	}
	return joined
}

//nolint:misspell // Files have these spellings.
var positionRoles = vocabulary{
	"latitude": `latitude lat lat_dd lat_dec latitude_dd latitude_decimal decimal_latitude lat_wgs84 wgs84_lat latitude_wgs84 gps_lat gps_latitude
		site_lat site_latitude cell_lat cell_latitude tower_lat current_latitude best_lat gps_best_lat trilat geo_lat y_lat lat_y lat_deg lat_degrees latitude_degrees lattitude latitud latitudine
		breite breitengrad geogr_breite breedtegraad szerokosc szerokosc_geograficzna szer_geogr_stacji enlem широта 纬度 緯度 위도`,
	"longitude": `longitude lon lng long lon_dd long_dd lon_dec long_dec longitude_dd longitude_decimal decimal_longitude lon_wgs84 wgs84_lon longitude_wgs84
		gps_lon gps_lng gps_long gps_longitude site_lon site_lng site_long site_longitude cell_lon cell_longitude tower_lon current_longitude best_lon gps_best_lon trilong
		geo_lon x_lon lon_x lon_deg long_deg lon_degrees long_degrees longitude_degrees longtitude longitud longitudine lange laenge langengrad laengengrad geogr_lange lengtegraad dlugosc dlugosc_geograficzna
		dl_geogr_stacji boylam долгота 经度 経度 경도`,
	"x": `x_m x easting eastings pos_x x_pos position_x x_position coord_x x_coord x_coordinate coordinate_x loc_x location_x point_x utm_x x_utm
		utm_e utm_easting x_lambert_93 x_l93 rd_x rechtswert e_coord coord_e east_coord e_coordinate`,
	"y": `y_m y northing northings pos_y y_pos position_y y_position coord_y y_coord y_coordinate coordinate_y loc_y location_y point_y utm_y y_utm
		utm_n utm_northing y_lambert_93 y_l93 rd_y hochwert n_coord coord_n north_coord n_coordinate`,
	"position": "lat_lon lat_lng lat_long coordinates coords coordonnees geo_point_2d geo_point geolocation gps wkt geometry geom the_geom",
	"crs":      "crs epsg srid epsg_code coordinate_system",
}

//nolint:misspell // Some titles are French.
var emissionRoles = vocabulary{
	"operator": `operator operator_name mno network_operator provider licensee licensee_name licencee licence_holder nom_op operateur nom_operateur
		adm_lb_nom operador operadora operatore betreiber netzbetreiber nazwa_operatora nome_entidade company network_name`,
	"mcc":        "mcc mobile_country_code",
	"mnc":        "mnc net mobile_network_code plmn mcc_mnc code_op",
	"technology": "technology tech rat radio radio_type network_type net_type network_tech network_mode technologies technologie tecnologia technik standard system systeme emr_lb_systeme generation transtype techno techno_en hoofdsoort",
	"band":       "band bands frequency_band freq_band operating_band bande banda pasmo frequenzband 频段",
	"frequency": `frequency_mhz frequency freq carrier_frequency centre_frequency center_frequency dl_frequency downlink_frequency tx_frequency transmit_freq
		freq_tx_mhz frequence frequenz frecuencia frequentie frequenza frequencia 频率 mhz`,
	"arfcn":     "earfcn dl_earfcn earfcn_dl nr_arfcn narfcn arfcn uarfcn",
	"channel":   "channel chan ch wifi_channel primary_channel channel_number kanal canal",
	"bandwidth": "bandwidth_mhz bandwidth bw channel_width channel_bandwidth dl_bandwidth lte_bandwidth bandbreite largeur_de_bande ancho_de_banda larghezza_di_banda largura_de_banda 带宽",
}

var equipmentRoles = joinVocabularies(tuningRoles, vocabulary{
	"tier":      "tier layer cell_type site_type station_type class type",
	"max_users": "max_users maximum_users user_limit max_clients",
	"backhaul":  "backhaul_mbps backhaul backhaul_capacity",
	"streams":   "streams spatial_streams nss mimo_layers max_layers layers",
	"mimo":      "mimo mimo_mode mimo_config mimo_configuration mimo_type antenna_config antenna_configuration tx_rx_mode tx_rx",
	"sharing":   "sharing airtime_sharing",
	"offset":    "offset_db cio cio_db cell_individual_offset cell_offset q_offset",
})

var statusRoles = vocabulary{
	"status": `status active is_active enabled in_service on_air operational site_status cell_status operational_status oper_status operational_state admin_state
		administrative_state lifecycle statut etat actif en_service aktiv in_betrieb betriebsstatus activo stato attivo ativo situacao`,
	"opened": "opened on_air_date in_service_date service_date start_date launch_date activation_date commissioned commissioning_date mise_en_service date_de_mise_en_service emr_dt_service inbetriebnahme",
	"closed": "closed inactive disabled decommissioned decommissioning_date decommission_date off_air_date closing_date dismantled date_dismantled stillgelegt",
}

//nolint:misspell // Some titles are French.
var siteRoles = joinVocabularies(positionRoles, emissionRoles, equipmentRoles, statusRoles, vocabulary{
	"site": `site site_id site_code site_no site_number site_nr site_ref opref code_site code_du_site id_site num_site numero_site codigo_sitio codice_sito standort_nr standortnummer enodeb enodeb_id enb enb_id gnodeb gnodeb_id gnb_id station_id id_stacji num_estacao
		sta_nm_anfr sup_id tower_id mast_id site_name station station_name tower mast bts candidate standort standort_id bs base_station nom_du_site emplazamiento sitio sito 基站名称`,
	"cell":            "cell cell_name cell_id eci nci cid ci sector_name sector_id sector transmitter ap ap_name access_point bssid zelle sektor cellule secteur celda cella settore setor 小区名称",
	"name":            "name id code nom nombre label title object_id fid",
	"height":          `height_m height antenna_height ant_height tx_height height_agl antenna_ht tx_ant_ht agl mast_height tower_height structure_height z hauteur hoehe hohe antennenhohe hoogte altura altura_antena altezza rad_center radiation_center 站高 挂高`,
	"azimuth":         "azimuth_deg azimuth azimuths azi az antenna_azimuth tx_ant_azim bearing direction heading orientation azimut azimute aer_nb_azimut hauptstrahlrichtung 方位角",
	"sectors":         "sectors sector_count num_sectors number_of_sectors",
	"tilt":            "tilt_deg tilt downtilt total_tilt antenna_tilt electrical_tilt electrical_downtilt additional_electrical_downtilt e_tilt edt neigung inclinaison inclinacion inclinazione inclinacao 下倾角",
	"mechanical_tilt": "mechanical_tilt_deg mechanical_tilt mechanical_downtilt m_tilt mdt",
	"pattern":         "pattern antenna_pattern pattern_file antenna_file msi msi_file antenna_model antenna antenna_name antenna_type antenne antena",
	"power":           "power_dbm power tx_power transmit_power max_power tx_pwr ptx sendeleistung puissance potencia potenza 发射功率",
	"eirp":            "eirp_dbm eirp max_eirp pire",
	"gain":            "gain_dbi gain antenna_gain ant_gain tx_ant_gain antennengewinn ganancia guadagno ganho ganho_antena 天线增益",
	"floor":           "floor storey floor_id",
	"samples":         "samples",
	"pci":             "pci physical_cell_id phys_cell_id physical_cell_identity lte_pci nr_pci psc",
	"identity":        "eci nci cgi ecgi ncgi cell_identity global_cell_id",
	"ssid":            "ssid essid",
	// In a survey, "East" and "North" could be access points.
	"x":    "east",
	"y":    "north",
	"cost": "cost price capex site_cost build_cost cost_eur cost_usd cost_gbp kosten cout coste costo custo",
})

var placeRoles = vocabulary{
	"building": "building building_id building_name bldg gebaude batiment edificio",
	"floor":    "floor floor_id floor_number floor_no floor_level storey etage planta",
	"weight":   "weight user_weight alpha",
	"demand":   "demand_mbps demand traffic required_rate",
}

var userRoles = joinVocabularies(positionRoles, placeRoles, statusRoles, vocabulary{
	"user":    "user user_id user_name ue ue_id client client_id subscriber subscriber_id customer customer_id device device_id id name",
	"height":  "height_m height ue_height z",
	"device":  "device_class device_type ue_class ue_type terminal_type class device type",
	"indoors": "indoors indoor is_indoor",
	"x":       "east",
	"y":       "north",
})

var surveyRoles = joinVocabularies(positionRoles, placeRoles, emissionRoles, vocabulary{
	"place": `place place_id point point_id scan scan_id fingerprint fingerprint_id sample sample_id measurement_point location location_id
		reference_point rp rp_id position_id spot user ue messpunkt point_de_mesure punto ponto`,
	"time":     "timestamp time datetime date_time measured_at device_time local_time first_seen date",
	"node":     "node enodeb enodeb_id enb enb_id gnb_id",
	"cell":     "bssid mac mac_address ap_mac cell ap ap_id ap_name access_point wap cell_id eci nci cid ci cell_name transmitter",
	"pci":      "pci physical_cell_id phys_cell_id serving_pci psc",
	"operator": "ssid essid",
	// WiGLE's export tells WiFi from Bluetooth and LTE in "Type".
	"technology": "type act",
	"rsrp":       "rsrp lte_rsrp serving_rsrp",
	"nr_rsrp":    "ss_rsrp nr_rsrp nr_ss_rsrp csi_rsrp",
	"sinr":       "sinr rs_sinr lte_sinr serving_sinr rssnr snr cinr",
	"nr_sinr":    "ss_sinr nr_sinr nr_ss_sinr csi_sinr",
	"rssi":       "rssi rx_dbm rss rx rx_power received_power",
	"signal":     "signal dbm rscp signal_strength signal_level best_signal level rx_level rxlev strength power pwr",
})

var radioRoles = joinVocabularies(emissionRoles, equipmentRoles, vocabulary{
	"bssid":    "bssid mac mac_address column wap cell ap",
	"radio":    "radio radio_id radio_name ap ap_name access_point device name",
	"operator": "ssid essid",
})
