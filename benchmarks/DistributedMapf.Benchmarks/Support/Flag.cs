using System.CommandLine;

namespace DistributedMapf.Benchmarks;

/// <summary>Makes the flags and arguments of benchmarks.</summary>
internal static class Flag
{
    public static Option<T> Required<T>(string name, string description) =>
        new(name) { Description = description, Required = true };

    public static Option<T> Optional<T>(string name, string description) => new(name) { Description = description };

    public static Option<T> WithDefault<T>(string name, string description, T value) =>
        new(name) { Description = description, DefaultValueFactory = _ => value };

    /// <summary>A flag that takes several values, as in <c>--agents 2 4 6</c>.</summary>
    public static Option<T[]> List<T>(string name, string description, T[] defaults) => new(name)
    {
        Description = description,
        DefaultValueFactory = _ => defaults,
        AllowMultipleArgumentsPerToken = true,
    };

    /// <summary>An argument that names one or more files.</summary>
    public static Argument<string[]> Files(string name, string description) =>
        new(name) { Description = description, Arity = ArgumentArity.OneOrMore };

    public static Option<string> Dmapf() => Required<string>("--dmapf", "The published dmapf executable.");

    public static Option<string> Data() => Required<string>("--data", "The folder that holds maps/ and scen/.");
}
