namespace DistributedMapf.Cluster.Tests;

/// <summary>Fields of small jobs, for the bodies of requests.</summary>
internal static class HttpBodies
{
    public const string Cross = """
        "map": "type octile\nheight 3\nwidth 3\nmap\n@.@\n...\n@.@\n",
        "agents": [{"name": "east", "start": [0, 1], "goal": [2, 1]},
                   {"name": "south", "start": [1, 0], "goal": [1, 2]}]
        """;

    public const string Site = """
        "site": {"nodes": [{"id": "park", "x": 0, "y": 1, "role": "parking"}, {"id": "cross", "x": 0, "y": 0},
                           {"id": "store", "x": 0, "y": -3, "role": "pickup"},
                           {"id": "wall", "x": 2, "y": 0, "role": "delivery"}],
                 "edges": [["park", "cross"], ["cross", "store"], ["cross", "wall"]]}
        """;
}
