"""One scene, laid out as other tools export theirs. Both sides are, so no probe can help."""

import re

import numpy as np
import pandas as pd
import pytest

from tests.io.scenes import clean_pair, outcome, value_of

CLEAN = clean_pair(0)
VALUE = value_of(*CLEAN)

# Each is a header, and the cells of a row as expressions. A header in brackets is left out.
READ_WITHOUT_A_WORD = {
    "supervision": (
        "x_min,y_min,x_max,y_max,class_id,confidence,tracker_id,class_name,frame_index",
        "l;t;r;b;0;1;id;'person';frame",
    ),
    "CVAT": (
        "track_id,label,frame,outside,occluded,keyframe,xtl,ytl,xbr,ybr",
        "id;'car';frame;0;n%2;1;l;t;r;b",
    ),
    "nuScenes": (
        "scene_token,sample_token,timestamp,tracking_id,tracking_name,translation,size,tracking_score",
        "'cc8c';hex(frame);1533151603547590+500000*frame;id;'car';[x,y,1.];[w,h,1.5];0.5",
    ),
    "Waymo": (
        "key.segment_context_name,key.frame_timestamp_micros,key.laser_object_id,box.center.x,"
        "box.center.y,box.center.z,box.size.x,box.size.y,box.size.z,speed.x,speed.y,type",
        "'1002_2400';1552440195362591+100000*frame;hex(id);x;y;1.;w;h;2;n;n;1",
    ),
    "Argoverse forecasting": (
        "observed,track_id,object_type,object_category,timestep,position_x,position_y,heading,"
        "velocity_x,velocity_y,scenario_id,start_timestamp,focal_track_id,city",
        "True;id;'vehicle';1;frame;x;y;.3;w;h;'0a1b';3.15e17;1;'austin'",
    ),
    "ImageJ's manual tracking": ("Track n°,Slice n°,X,Y,Distance", "id;frame;x;y;w"),
    "CVAT's layers": ("frame,id,xtl,ytl,xbr,ybr,z_order", "frame;id;l;t;r;b;frame%2"),
    "JuPedSim": ("ID,FR,X,Y", "id;frame;x;y"),
    "a kind of particle": ("frame,id,x,y,particle", "frame;id;x;y;'pion'"),
    "inD": (
        "recordingId,trackId,frame,trackLifetime,xCenter,yCenter,heading,width,length,xVelocity,"
        "yVelocity,lonVelocity,latVelocity",
        "7;id;frame;frame-1;x;y;90.;w;h;1.;2.;n;n",
    ),
    "highD": (
        "frame,id,x,y,width,height,xVelocity,yVelocity,precedingId,laneId",
        "frame;id;l;t;w;h;30;0;id-1;id%2",
    ),
    "INTERACTION": (
        "case_id,track_id,frame_id,timestamp_ms,agent_type,x,y,vx,vy,psi_rad,length,width",
        "1;id;frame;100*frame;'car';x;y;1;1;.2;w;h",
    ),
    "NGSIM": (
        "Vehicle_ID,Frame_ID,Total_Frames,Global_Time,Local_X,Local_Y,Global_X,Global_Y,v_Length,"
        "v_Width,v_Class,Lane_ID,Preceding",
        "id;frame;24;1118846980200+100*frame;x;y;x+6e6;y+2e6;w;h;2;id%3;id-1",
    ),
    "SUMO": (
        "timestep_time,vehicle_angle,vehicle_id,vehicle_lane,vehicle_pos,vehicle_speed,vehicle_x,vehicle_y",
        "2.*frame;90;f'veh{id}';'e0_0';n;13.9;x;y",
    ),
    "Imaris": (
        "Position X,Position Y,Position Z,Unit,Category,Collection,Time,TrackID,ID",
        "x;y;4.5;'um';'Spot';'Position';frame;1000000000+id;n",
    ),
    "SLEAP": (
        "track,frame_idx,instance.score,nose.x,nose.y,nose.score",
        "f'track_{id}';frame;n/200;x;y;n/300",
    ),
    "DeepLabCut, stacked": (
        "frame,individuals,bodyparts,x,y,likelihood",
        "frame;f'mouse{id}';'snout';x;y;n/200",
    ),
    "idtracker.ai, tidy": ("time,individual,x,y,probability", "frame/25;id;x;y;1"),
    "napari": ("track_id,t,y,x", "id;frame;y;x"),
    "ROS": (
        "seq,stamp,frame_id,id,pose.position.x,pose.position.y,pose.orientation.x,pose.orientation.y",
        "frame+70;1.7e9+frame/10;'map';id;x;y;n;n",
    ),
    "an image in each row": (
        "filename,frame,id,left,top,width,height",
        "f'{frame:06}.jpg';frame;id;l;t;w;h",
    ),
    "harmless remarks": (
        "frame,id,x,y,speed,team,note,lane",
        "frame;id;x;y;n/7;'ab'[n%2];'ok';n%3",
    ),
    "along and across": ("frame,id,dist_long,dist_lat,vrel_long,vrel_lat", "frame;id;x;y;1;n"),
    "a radius": ("frame,id,x,y,r", "frame;id;x;y;w/2"),
    "a curvature": ("time,id,x,y,k", "frame;id;x;y;n/50"),
    "letters for edges": ("frame,id,l,t,r,b", "frame;id;l;t;r;b"),
    "corners from 0": ("frame,id,x0,y0,x1,y1", "frame;id;l;t;r;b"),
    "a pedestrian's id": ("frame_number,pedestrian_ID,pos_x,pos_y,v_x,v_y", "frame;id;x;y;w;h"),
    "Stanford Drone": ("(10)", "id;l;t;r;b;frame;0;n%2;1;'Biker'"),
    "BoxMOT": ("(9)", "frame;id;l;t;w;h;1;0;n%4"),
    "world positions too": ("(10)", "frame;id;l;t;w;h;1;x/50;y/50;0"),
}
NAMED = {
    "AIS": (
        "MMSI,BaseDateTime,LAT,LON,SOG,COG,VesselName",
        "id;f'2023-01-01T00:{frame:02}:00';y/99;x/99;5;n;'A'",
        "--geodetic",
    ),
    "ADS-B": (
        "timestamp,icao24,callsign,latitude,longitude,altitude,track",
        "frame;hex(id);'DLH';y/99;x/99;9000;n*1.5",
        "--geodetic",
    ),
    "Movebank": (
        "event-id,visible,timestamp,location-long,location-lat,tag-local-identifier,individual-local-identifier",
        "n;True;f'2020-05-{frame:02} 06:00:00';x/99;y/99;id+50;id",
        "--geodetic",
    ),
    "degrees as x and y": ("frame,id,x,y", "frame;id;13+x/1e5;52+y/1e5", "may be degrees"),
    "Label Studio": (
        "frame,id,x,y,width,height,enabled",
        "frame;id;l;t;w;h;True",
        "top left corner",
    ),
    "centres as x and y": (
        "frame,id,x,y,w,h",
        "frame;id;x;y;w;h",
        "--format table reads them as its centre",
    ),
    "corners named as sizes": ("frame,id,x,y,w,h", "frame;id;l;t;r;b", "right and bottom"),
    "SLEAP, two nodes": (
        "track,frame_idx,head.x,head.y,tail.x,tail.y",
        "id;frame;x;y;l;t",
        "--dims",
    ),
    "DeepLabCut, wide": ("frame,m1_x,m1_y,m2_x,m2_y", "n;x;y;l;t", "no id.*wide table"),
    "regionprops": (
        "frame,label,area,centroid-0,centroid-1",
        "frame;id;w*h;y;x",
        "'label' is read as one",
    ),
    "a second position": (
        "frame,id,x,y,x_world,y_world",
        "frame;id;x;y;x/9;y/9",
        "x_world, y_world may be",
    ),
    "a position after the box": (
        "frame,id,left,top,width,height,x,y",
        "frame;id;l;t;w;h;x/9;y/9",
        "x, y may be",
    ),
    "a depth": ("frame,id,x,y,depth", "frame;id;x;y;w", "depth may be"),
    "errors": ("frame,id,x,y,x_err,y_err", "frame;id;x;y;1;2", "'x_err'.*covariance"),
    "a chance": ("frame,id,x,y,p_alive_prob", "frame;id;x;y;.9", "existence=p_alive_prob"),
    "a small radius": ("frame,id,x,y,r", "frame;id;x;y;.4", "unused=r"),
    "rows outside": (
        "frame,id,xtl,ytl,xbr,ybr,outside",
        "frame;id;l;t;r;b;int(frame>20)",
        "ignore=outside",
    ),
    "CellProfiler": (
        "ImageNumber,ObjectNumber,Location_Center_X,Location_Center_Y,TrackObjects_Label_50",
        "frame;(id+frame//9)%4;x;y;id",
        "'trackobjects_label_50' makes other",
    ),
    "a rank in the frame": ("frame,id,x,y,spur", "frame;(id+frame)%4;x;y;id", "id=spur"),
    "two ids": (
        "frame,track_id,global_id,x,y",
        "frame;id+4*(frame>9);id;x;y",
        "'global_id' makes other",
    ),
    "an age as the step": ("time,step,id,x,y", "frame;frame+id;id;x;y", "'step' does not go with"),
    "lost as -9999": (
        "frame,id,x,y",
        "frame;id;x if n%9 else -9999;y if n%9 else -9999",
        "placeholder",
    ),
    "lost as 0": ("frame,id,x,y", "frame;id;x if n%9 else 0;y if n%9 else 0", "placeholder"),
    "no tracker id": ("frame,tracker_id,x,y", "frame;id if n%9 else None;x;y", "no id.*left out"),
    "DeepLabCut, wide and repeated": (
        "coords,x,y,likelihood,x,y,likelihood",
        "n;x;y;1;l;t;1",
        "wide table",
    ),
    "an id by another name": ("frame,nflId,x,y", "frame;id;x;y", "--columns id=nflid"),
    "a depth beside the compass": (
        "time,id,north_m,east_m,depth",
        "frame;id;x;y;w",
        "depth may be",
    ),
    "a pitch": (
        "frame,id,left,top,width,height,x_pitch,y_pitch",
        "frame;id;l;t;w;h;x/9;y/9",
        "x_pitch",
    ),
    "a range and an angle": (
        "time,id,range_m,azimuth_deg",
        "frame;id;x;y/9",
        "length beside an angle",
    ),
    "existence in per cent": (
        "time,id,x,y,ProbOfExist",
        "frame;id;x;y;75",
        "existence.*unused=probofexist",
    ),
    "a status": (
        "frame,id,x,y,status",
        "frame;id;x;y;'Confirmed' if n%9 else 'Deleted'",
        "Deleted count",
    ),
    "MATLAB's tracks": (
        "Time,TrackID,x,y,IsConfirmed",
        "frame;id;x;y;int(n>9)",
        "flag=isconfirmed",
    ),
    "a class's probability": (
        "frame,id,x,y,class,probability",
        "frame;id;x;y;'car';.8",
        "unused=probability",
    ),
    "a height and a class": ("(6)", "frame;id;x;y;200+n/3;1+id%2", "half their size"),
    "variances and an existence": ("(7)", "frame;id;x;y;2+n/99;3+n/99;.9", "half their size"),
    "a lost box": (
        "(7)",
        "frame;id;*[v*(n%9>0) for v in (l,t,w,h)];1",
        "11 rows with a placeholder",
    ),
    "a height and a speed": ("(6)", "frame;id;x;y;200+n/3;9+n/99", "half their size"),
    "ETH and UCY": ("(4)", "10*frame;id;x;y", "--columns step=1"),
    "ETH's obsmat": ("(8)", "frame;id;x;0;y;dx;0;dy", "columns unused=7"),
    "velocities": ("(6)", "frame;id;x;y;abs(dx);abs(dy)", "columns step=1"),
    "a height and a score": ("(6)", "frame;id;x;y;w;.9", "too small"),
    "the id first": ("(6)", "id;frame;l;t;w;h", "id in column 1"),
    "the score first": ("(7)", "frame;id;.9;l;t;w;h", "--columns"),
    "the class and then the score": ("(8)", "frame;id;l;t;w;h;id%2;.9", "class in column 7"),
    "two classes in column 7": ("(7)", "frame;id;l;t;w;h;id%2", "class=7"),
    "UAVDT": ("(9)", "frame;id;l;t;w;h;1+n%3;1+n%4;1", "--columns"),
    "no id": ("(6)", "frame;l;t;w;h;id", "fractions"),
}


def exported(folder, header, cells):
    paths = []
    for name, table in zip(("truth.csv", "estimate.csv"), CLEAN, strict=True):
        table = table.assign(n=np.arange(len(table)))
        for axis in "xy":
            speed = CLEAN[0].groupby("id")[axis].diff().groupby(table.n % 4).transform("mean")
            table[f"d{axis}"] = speed
            if "abs" in cells:
                table[axis] *= np.sign(speed)
        table = table.eval("l = x - w / 2\nt = y - h / 2\nr = x + w / 2\nb = y + h / 2")
        code = compile(f"[{cells.replace(';', ',')}]", "cells", "eval")
        rows = [eval(code, row) for row in table.to_dict("records")]
        names = header.split(",") if header[0] != "(" else False
        pd.DataFrame(rows).to_csv(folder / name, header=names, index=False)
        paths.append(folder / name)
    return paths


@pytest.mark.parametrize("tool", READ_WITHOUT_A_WORD)
def test_an_ordinary_export_gives_the_clean_value(tmp_path, tool):
    found = outcome(*exported(tmp_path, *READ_WITHOUT_A_WORD[tool]))
    assert found.messages == ""
    assert found.value == pytest.approx(VALUE)


@pytest.mark.parametrize("tool", NAMED)
def test_a_doubtful_export_gets_a_message_that_names_the_cause(tmp_path, tool):
    header, cells, cause = NAMED[tool]
    assert re.search(cause, outcome(*exported(tmp_path, header, cells)).messages)
