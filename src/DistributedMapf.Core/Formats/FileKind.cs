namespace DistributedMapf.Formats;

internal enum FileKind
{
    Unknown,
    MovingAiMap,
    CommaMap,
    BareGrid,
    Scenario,
    CommaAgents,
    RobotTable,
    PibtInstance,
    Xml,

    /// <summary>Also JSON that holds what libMultiRobotPlanning's files do, or a list of robots.</summary>
    Yaml,
    Json,
    Paths,
    Lacam,
    Tracker,
}
