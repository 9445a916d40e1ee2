namespace DistributedMapf.Client;

/// <summary>Parses addresses of the form <c>HOST:PORT</c>.</summary>
internal static class HostPort
{
    /// <summary>Messages leave the wrong text out, since it may be a connection string that holds a password.</summary>
    public const string Rule = "must be HOST:PORT and nothing else, as in 127.0.0.1:6379";

    private const string MarksOfUrlsAndConnectionStrings = "@/,=?# ";

    public static (string Host, int Port)? TryParse(string address)
    {
        if (address.Any(MarksOfUrlsAndConnectionStrings.Contains))
            return null;
        if (!Uri.TryCreate($"tcp://{address}", UriKind.Absolute, out var uri) || uri.Port <= 0)
            return null;
        return (uri.IdnHost, uri.Port);
    }

    /// <exception cref="InputException">It is not <c>HOST:PORT</c>.</exception>
    public static (string Host, int Port) Parse(string address, string what) =>
        TryParse(address) ?? throw new InputException($"the address of {what} {Rule}");
}
