fn main(){mellinfit::experiment()}
