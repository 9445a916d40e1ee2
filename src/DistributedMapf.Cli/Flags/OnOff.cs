namespace DistributedMapf.Cli;

/// <summary>The values of a <see cref="Choice"/> that turns something on or off.</summary>
internal enum OnOff
{
    On,
    Off,
}
